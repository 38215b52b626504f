/* Sets the model up, runs it in the chosen mode, and reports. */
#ifndef TWC_KERNEL_RUN_H
#define TWC_KERNEL_RUN_H

#include "kernel/cluster.h"

/* Returns the exit status. `cluster` may be null. */
int twc_run_model(double end, const twc_cluster_host *cluster);

#endif
