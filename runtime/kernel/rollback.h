/* Undoes executed events. Their messages go back to the queue, and what they sent is handed to
 * cancel.h: call twc_cancel_doomed before the next event runs. */
#ifndef TWC_KERNEL_ROLLBACK_H
#define TWC_KERNEL_ROLLBACK_H

#include "kernel/worker.h"

/* Undoes the record's event and all later ones of its LP. With `lazily`, what they sent stands
 * until running them again shows whether it was wrong. The caller counts the rollback. */
void twc_undo_from(twc_worker *worker, twc_record *first, bool lazily);

/* Rolls back, and cancels, as the cancellation scheme has it. Returns how many events it undid.
 * With no straggler to account for it, call it only between a round's result and the next report: a
 * report vouches that nothing below it will be undone. */
uint64_t twc_roll_back(twc_worker *worker, twc_record *first, bool lazily);

/* If the message is a straggler, rolls its LP back to before it. */
void twc_make_way(twc_worker *worker, twc_lp *lp, const twc_message *message);

/* Rebuilds the state after lp->last from the latest checkpoint. Returns how many events it ran. */
uint32_t twc_coast_forward(twc_worker *worker, twc_lp *lp);

#endif
