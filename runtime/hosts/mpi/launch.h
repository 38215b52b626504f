/* Notices that the model was started by mpirun, and joins the other ranks. Every rank runs main as
 * far as twc_run, which returns on rank 0 alone. */
#ifndef TWC_HOSTS_MPI_LAUNCH_H
#define TWC_HOSTS_MPI_LAUNCH_H

#include "kernel/cluster.h"

/* Null if this process is to run the model by itself. Main's variables lie above `frame`. */
const twc_cluster_host *twc_join_ranks(const void *frame);

#endif
