/* The kernel's side of state/strategy.h: asks for plans, and reports what events and rollbacks
 * cost. */
#ifndef TWC_KERNEL_PLANNING_H
#define TWC_KERNEL_PLANNING_H

#include "kernel/clock.h"
#include "kernel/worker.h"

typedef struct {
    bool for_strategy, for_statistics;
    uint64_t started, checkpointed, handled;
} twc_stopwatch;

static inline uint64_t twc_lap(const twc_stopwatch *watch)
{
    return watch->for_strategy || watch->for_statistics ? twc_ticks() : 0;
}

/* Once, before any worker runs. */
void twc_planning_open(void);

/* How to save the LP's next event. Says in `watch` whether to time it. */
twc_saving twc_choose_saving(twc_worker *worker, twc_lp *lp, const twc_message *message,
                             twc_stopwatch *watch);
void twc_take_sample(twc_worker *worker, const twc_record *record, const twc_stopwatch *watch,
                     size_t saved_bytes);
void twc_report_recovery(twc_lp *lp, const twc_recovery *recovery);

/* Ends the LP's plan early, so that the strategy is asked before its next event. */
void twc_cut_plan(twc_lp *lp);

#endif
