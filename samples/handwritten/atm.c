/* The ATM sample's handlers, with reverse code written by hand. */
#include "../atm/atm.c" /* NOLINT(bugprone-suspicious-include): the model must be the same */

#include "pairs.h"

static void multiplexer_forward(void *state, const twc_event *event)
{
    const multiplexer *mux = state;
    if (event->type == ARRIVAL)
        twc_tape_push(mux->qlen < buffer, 1);
    multiplexer_event(state, event);
}

static void multiplexer_reverse(void *state, const twc_event *event)
{
    multiplexer *mux = state;
    if (event->type == DEPARTURE) {
        mux->qlen++;
        twc_undraw(event->to + (twc_id)width < multiplexer_count());
    } else if (twc_tape_pop(1)) {
        mux->delays[mux->qlen]--;
        mux->qlen--;
    } else {
        mux->lost--;
    }
}

static void source_forward(void *state, const twc_event *event)
{
    source *from = state;
    from->cells++;
    twc_send((event->to - multiplexer_count()) / (twc_id)fan_in, 1, ARRIVAL, NULL, 0);
    bool falls_silent = twc_uniform() * burst < 1;
    twc_tape_push(falls_silent, 1);
    twc_send(event->to, falls_silent ? silence() : 1, EMISSION, NULL, 0);
}

static void source_reverse(void *state, const twc_event *event)
{
    (void)event;
    source *from = state;
    from->cells--;
    twc_undraw(1 + twc_tape_pop(1));
}

static void __attribute__((constructor)) register_pairs(void)
{
    static const twc_clones pairs[] = {
        PAIR(multiplexer_event, multiplexer_forward, multiplexer_reverse),
        PAIR(source_event, source_forward, source_reverse), AS_IT_IS(source_init),
        AS_IT_IS(source_finish), AS_IT_IS(multiplexer_finish)};
    twc_register_clones(pairs, sizeof pairs / sizeof *pairs);
}
