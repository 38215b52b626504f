/* ROSS, whose handlers take (state, bit-field, message, LP). The message is writable.
 *
 * The wrapper runtime/include/twcc-ross/ross.h has by now put a call that saves the stream into
 * each draw, and has renamed the functions that need more than that. */
#include "analysis/target.h"

static const handler_slot slots[] = {
    {"tw_lptype", "event", SLOT_EVENT, 4, {PLACE_UNKNOWN}},
    {"tw_lptype", "init", SLOT_INIT, 2, {PLACE_UNKNOWN}},
    {"tw_lptype", "pre_run", SLOT_INIT, 2, {PLACE_UNKNOWN}},
    {"tw_lptype", "revent", SLOT_INIT, 4, {PLACE_UNKNOWN}}, /* the audit runs it watched */
    {"tw_lptype", "commit", SLOT_PLAIN, 4, {PLACE_UNKNOWN}},
    {"tw_lptype", "final", SLOT_PLAIN, 2, {PLACE_UNKNOWN}},
    {0},
};

#define QUERY(function) {.name = #function, .effect = API_QUERY}
#define NEUTRAL(function) {.name = #function, .effect = API_NEUTRAL}

/* clang-format off */
static const api_function functions[] = {
    QUERY(tw_now), QUERY(tw_now_sig), QUERY(tw_nnodes), QUERY(tw_ismaster), QUERY(tw_getstate),
    QUERY(tw_getlp), QUERY(tw_getlocal_lp), QUERY(tw_getkp),

    NEUTRAL(tw_event_new), NEUTRAL(tw_event_new_user_prio), NEUTRAL(tw_event_send),
    NEUTRAL(tw_output), NEUTRAL(tw_printf), NEUTRAL(tw_warning), NEUTRAL(tw_error),
    NEUTRAL(tw_lp_suspend), NEUTRAL(tw_snapshot),
    NEUTRAL(tw_trigger_gvt_hook_now_rev), NEUTRAL(MPI_Abort),

    NEUTRAL(rng_gen_val), NEUTRAL(rng_gen_reverse_val), NEUTRAL(rng_set_seed),
    NEUTRAL(rng_init_generator), NEUTRAL(tw_rand_initial_seed), NEUTRAL(tw_rand_integer),
    NEUTRAL(tw_rand_ulong), NEUTRAL(tw_rand_binomial), NEUTRAL(tw_rand_exponential),
    NEUTRAL(tw_rand_pareto), NEUTRAL(tw_rand_gamma), NEUTRAL(tw_rand_geometric),
    NEUTRAL(tw_rand_poisson), NEUTRAL(tw_rand_weibull), NEUTRAL(tw_rand_normal01),
    NEUTRAL(tw_rand_normal_sd),

    NEUTRAL(twc_ross_note_other_lps), NEUTRAL(twc_ross_is_undoable), NEUTRAL(twc_ross_before_abort),
    NEUTRAL(twc_ross_before_type_change),
    {0},
};
/* clang-format on */

const target_table ross_target = {
    .slots = slots,
    .functions = functions,
    .api_prefix = "twc_",
    .setup_events = " ",
    .why_only_logged = "under ROSS, writes are undone from a log",
    .has_inline_api = true,
};
