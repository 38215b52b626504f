/* Which LP runs next. svt and round-robin choose among the worker's earliest few events, which
 * keeps an LP with only distant events from running away. */
#ifndef TWC_KERNEL_SCHEDULER_H
#define TWC_KERNEL_SCHEDULER_H

#include "kernel/worker.h"

/* Handles up to `limit` events in the order of --scheduler. */
void twc_run_batch(twc_worker *worker, uint32_t limit);
/* Puts back the events that a batch did not get to. */
void twc_clear_agenda(twc_worker *worker);

#endif
