/* --mode=optimistic: stretches of Time Warp, with the sequential kernel in between for whatever
 * speculation cannot do. */
#ifndef TWC_KERNEL_OPTIMISTIC_H
#define TWC_KERNEL_OPTIMISTIC_H

#include <stdint.h>

/* Runs until twc_stats.ending is set. */
void twc_run_optimistically(uint32_t threads);

#endif
