/* Watches the workers from the main thread, and halts them when another arrangement promises more.
 *
 * If their loads are uneven, LPs move between them. Under --strategy=auto it also times the
 * sequential kernel now and then, and stays with that while it is faster, so that threads are never
 * a trap. */
#ifndef TWC_KERNEL_GOVERNOR_H
#define TWC_KERNEL_GOVERNOR_H

#include "kernel/worker.h"

void twc_governor_begin(const twc_team *team, size_t pending_events);
/* Seconds until the next inspection. */
double twc_governor_pause(void);
void twc_governor_inspect(twc_team *team);
/* Does what it halted the workers for, if anything. */
void twc_governor_act(void);

#endif
