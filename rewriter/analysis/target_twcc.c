/* twcc's own kernel, through twcc.h and through ROOT-Sim.h. */
#include "analysis/target.h"

static const handler_slot slots[] = {
    {"twc_lp_type", "event", SLOT_EVENT, 2, {PLACE_STATE, PLACE_EVENT}},
    {"twc_lp_type", "init", SLOT_INIT, 2, {PLACE_STATE}},
    {"twc_lp_type", "finish", SLOT_INIT, 2, {PLACE_STATE}},
    {"simulation_configuration", "dispatcher", SLOT_EVENT, 6, {[3] = PLACE_PAYLOAD}},
    {"simulation_configuration", "committed", SLOT_EVENT, 2, {PLACE_UNKNOWN}},
    {0},
};

static const api_function functions[] = {
    {.name = "twc_now", .effect = API_QUERY},
    {.name = "twc_self", .effect = API_QUERY},
    {.name = "twc_lp_count", .effect = API_QUERY},
    {.name = "twc_random", .effect = API_DRAW},
    {.name = "twc_uniform", .effect = API_DRAW},
    {.name = "twc_below", .effect = API_DRAW},
    {.name = "twc_exponential", .effect = API_DRAW},
    {.name = "twc_normal", .effect = API_DRAW},
    {.name = "twc_stop", .effect = API_NEUTRAL},
    {"twc_send", API_NEUTRAL, .data_argument = 4, .type_argument = 3},
    {"twc_send_priority", API_NEUTRAL, .data_argument = 5, .type_argument = 4},
    {"twc_at_commit", API_NEUTRAL, .data_argument = 2, .action_argument = 1},
    {"ScheduleNewEvent", API_NEUTRAL, .data_argument = 4, .type_argument = 3},
    {.name = "RootsimStop", .effect = API_NEUTRAL},
    {.name = "SetState", .effect = API_LOGS},
    {.name = "rs_malloc", .effect = API_LOGS},
    {.name = "rs_calloc", .effect = API_LOGS},
    {.name = "rs_realloc", .effect = API_LOGS},
    {.name = "rs_free", .effect = API_LOGS},
    {0},
};

const target_table twcc_target = {
    .slots = slots,
    .functions = functions,
    .api_prefix = "twc_",
    .event_record = "twc_event",
    .setup_events = " LP_INIT LP_FINI ",
    .stops_at_foreign_write = true,
    .lists_event_types = true,
};
