/* The PHOLD sample's bare handler, with reverse code written by hand. */
#include "../phold/phold.c" /* NOLINT(bugprone-suspicious-include): the model must be the same */

#include "pairs.h"

static void node_forward(void *state, const twc_event *event)
{
    uint64_t *word = state;
    *word += time_bits(event->time);
    bool is_remote = twc_uniform() < remote;
    twc_tape_push(is_remote, 1);
    twc_id to = is_remote ? twc_below((uint64_t)lps) : event->to;
    twc_send(to, lookahead + twc_exponential(mean), 0, NULL, 0);
}

static void node_reverse(void *state, const twc_event *event)
{
    uint64_t *word = state;
    *word -= time_bits(event->time);
    twc_undraw(2 + twc_tape_pop(1));
}

static void __attribute__((constructor)) register_pairs(void)
{
    static const twc_clones pairs[] = {PAIR(node_event, node_forward, node_reverse),
                                       AS_IT_IS(node_init), AS_IT_IS(node_finish)};
    twc_register_clones(pairs, sizeof pairs / sizeof *pairs);
}
