/* ROSS, whose handlers take (state, bit-field, message, LP). The message is writable. */
#include "analysis/target.h"

static const handler_slot slots[] = {
    {"tw_lptype", "event", SLOT_EVENT, 4, {PLACE_UNKNOWN}},
    {0},
};

static const api_function functions[] = {
    {0},
};

const target_table ross_target = {
    .slots = slots,
    .functions = functions,
    .api_prefix = "twc_",
    .setup_events = " ",
    .has_inline_api = true,
};
