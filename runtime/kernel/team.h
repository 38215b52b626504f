/* One stretch of optimistic execution. It takes the pending events from the sequential kernel, runs
 * workers on threads until they halt at some GVT, and hands back exactly the state at that GVT. */
#ifndef TWC_KERNEL_TEAM_H
#define TWC_KERNEL_TEAM_H

#include "kernel/worker.h"

typedef struct twc_stretch {
    twc_halt halt;
    twc_key gvt;
    bool is_hindered; /* by an abandoned event at GVT */
    twc_hindrance hindrance;
    uint64_t committed, pending;
} twc_stretch;

twc_stretch twc_run_team(uint32_t threads);

/* The cores that this process may use. */
uint32_t twc_count_cores(void);

#endif
