/* Runs events speculatively, saving what their strategy asks for. */
#ifndef TWC_KERNEL_EXECUTE_H
#define TWC_KERNEL_EXECUTE_H

#include "kernel/worker.h"

/* Takes a message that has left the queue: drops it, parks it or runs it, after a rollback if it is
 * a straggler. The history must have room for it. Returns false if it has gone back to the queue,
 * to wait for the next round. */
bool twc_handle(twc_worker *worker, twc_message *message);

/* Handles up to `limit` events, smallest timestamp first. */
void twc_run_earliest(twc_worker *worker, uint32_t limit);

/* Undoes worker->attempt, whose handler may have stopped anywhere. */
void twc_undo_attempt(twc_worker *worker);

#endif
