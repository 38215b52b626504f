/* Plays the kernel for one LP: asks a strategy for plans, and reports made-up costs and rollbacks.
 */
#ifndef TESTS_STATE_BENCH_H
#define TESTS_STATE_BENCH_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "state/strategy.h"

typedef struct {
    const twc_strategy *strategy;
    twc_outlook outlook;
    double checkpoint_ns;
    double event_ns[2]; /* by event type */
    max_align_t memory[8];
    max_align_t shared[64];
} bench;

/* Also resets the settings, to values that make the arithmetic easy. */
static inline bench bench_for(const char *name, double checkpoint_ns, double event_ns)
{
    twc_policy = (twc_policy_settings){.interval = 4,
                                       .max_interval = 15,
                                       .period = 100,
                                       .tolerance = 0.05,
                                       .max_distance = 30,
                                       .warm_up = 0,
                                       .history = 500};
    bench lp = {.strategy = twc_find_strategy(name),
                .outlook.step = 1,
                .checkpoint_ns = checkpoint_ns,
                .event_ns = {event_ns, event_ns}};
    assert_non_null(lp.strategy);
    assert_true(lp.strategy->lp_size <= sizeof lp.memory);
    assert_true(lp.strategy->shared_size <= sizeof lp.shared);
    return lp;
}

/* Asks for a plan after `executed` events, and measures it if it says so. */
static inline twc_plan ask(bench *lp, uint32_t executed)
{
    lp->outlook.executed = executed;
    lp->outlook.since_checkpoint += executed;
    lp->outlook.shared = lp->shared;
    twc_plan plan = lp->strategy->plan(lp->memory, &lp->outlook);
    assert_true(plan.span >= 1);
    bool saves = plan.saving == TWC_SAVE_CHECKPOINT;
    if (saves)
        lp->outlook.since_checkpoint = 0;
    if (plan.timed) {
        twc_sample sample = {.saving = plan.saving,
                             .event_type = lp->outlook.event_type,
                             .checkpoint_ns = saves ? lp->checkpoint_ns : 0,
                             .event_ns = lp->event_ns[lp->outlook.event_type],
                             .shared = lp->shared};
        lp->strategy->measured(lp->memory, &sample);
    }
    return plan;
}

static inline void roll_back(bench *lp, int times, twc_recovery recovery)
{
    for (int i = 0; i < times; i++)
        lp->strategy->rolled_back(lp->memory, &recovery);
}

static inline void assert_plan(twc_plan plan, twc_saving saving, int span)
{
    assert_int_equal(plan.saving, saving);
    assert_int_equal(plan.span, span);
}

#endif
