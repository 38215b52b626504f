/* Bounds optimism, which keeps memory flat and rollbacks short with no flag to set.
 *
 * The window is a number of events, so it suits any scale of time. It narrows when a worker loses
 * more time to rollbacks than to waiting, and widens when it is the other way round. */
#ifndef TWC_KERNEL_THROTTLE_H
#define TWC_KERNEL_THROTTLE_H

#include "kernel/worker.h"

void twc_throttle_open(twc_worker *worker);
/* Remembers the window for the next workers. */
void twc_throttle_close(const twc_worker *worker);

/* How many events the worker may run before it next meets the others. */
uint32_t twc_throttle_allowance(twc_worker *worker);
/* Call after each round. */
void twc_throttle_tune(twc_worker *worker);

#endif
