/* What the periodic policies share: planning for a checkpoint interval, and the counts of an
 * observation period, from which the adaptive ones choose the next interval. */
#ifndef TWC_STATE_INTERVAL_H
#define TWC_STATE_INTERVAL_H

#include "state/costs.h"

typedef struct {
    uint32_t executed, checkpoints, rollbacks, undone, coasted;
} twc_period;

/* The first member of an adaptive policy's memory. */
typedef struct {
    twc_costs costs;
    twc_period period;
    uint16_t interval; /* 0 until twc_interval_set is first called */
} twc_interval;

/* Keeps checkpoints `interval` events apart, wherever a rollback has left the LP. */
twc_plan twc_plan_interval(long interval, const twc_outlook *outlook);

/* Counts the events since the last plan. Returns whether they complete an observation period. */
bool twc_interval_observe(twc_interval *lp, const twc_outlook *outlook);
/* Starts an observation period with this interval, brought into [1, --max-interval]. */
void twc_interval_set(twc_interval *lp, double interval);
twc_plan twc_interval_plan(twc_interval *lp, const twc_outlook *outlook);

/* ceil(sqrt(2 saving_ns / (rollback_rate dc))), at most --max-interval. */
long twc_interval_optimum(const twc_interval *lp, double saving_ns, double rollback_rate);

/* A twc_strategy's callbacks, for memory that starts with a twc_interval. */
void twc_interval_measured(void *memory, const twc_sample *sample);
void twc_interval_rolled_back(void *memory, const twc_recovery *recovery);

#endif
