/* Fossil collection: commits the events below GVT and frees what they no longer need. */
#ifndef TWC_KERNEL_COMMIT_H
#define TWC_KERNEL_COMMIT_H

#include "kernel/worker.h"

void twc_commit(twc_worker *worker);

/* Frees the checkpoints and committed events of LPs that have nothing uncommitted. Each of those
 * takes a new checkpoint before its next event. */
void twc_unpin(twc_worker *worker);

#endif
