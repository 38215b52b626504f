/* Takes back what undone events sent. An anti-message is just the message's address, so nothing is
 * searched for: a message cannot be freed while the event that sent it is uncommitted.
 *
 * Under lazy cancellation an undone event's sends become doubts, which ride on its message until it
 * runs again. Those that it repeats exactly are never disturbed. */
#ifndef TWC_KERNEL_CANCEL_H
#define TWC_KERNEL_CANCEL_H

#include "kernel/worker.h"

typedef struct {
    size_t count;
    twc_message *sends[]; /* null once reused */
} twc_doubts;

void twc_withdraw_sends(twc_worker *worker, twc_record *record, bool lazily);
/* Cancels the messages in worker->doomed, and all that follows from that. */
void twc_cancel_doomed(twc_worker *worker);

/* Frees a cancelled message that has left the queue. */
void twc_drop_cancelled(twc_worker *worker, twc_message *message);
/* Frees the queue's cancelled messages, and with `settle_doubts` cancels its doubts first. */
void twc_purge_queue(twc_worker *worker, bool settle_doubts);

/* Null if it has none. */
twc_doubts *twc_take_doubts(twc_message *message);
/* If a doubt is the same as the new *send, frees that and puts the doubt in its place. */
bool twc_reuse_doubt(twc_worker *worker, twc_doubts *doubts, twc_record *record,
                     twc_message **send);
void twc_cancel_doubts(twc_worker *worker, twc_doubts *doubts);

#endif
