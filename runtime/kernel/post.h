/* A worker's end of the mail. */
#ifndef TWC_KERNEL_POST_H
#define TWC_KERNEL_POST_H

#include "kernel/worker.h"

twc_batch *twc_open_outbox(twc_worker *worker, uint32_t destination);

/* GVT stays at or below `time` until the letter has been read. */
static inline void twc_post(twc_worker *worker, uint32_t destination, twc_mail_kind kind,
                            void *contents, double time)
{
    twc_batch *batch = worker->outboxes[destination];
    if (TWC_UNLIKELY(!batch || batch->count == TWC_BATCH_LETTERS))
        batch = twc_open_outbox(worker, destination);
    uint64_t bits = twc_time_bits(time);
    batch->letters[batch->count++] = (twc_letter){bits, (uintptr_t)contents | kind};
    worker->earliest_sent = bits < worker->earliest_sent ? bits : worker->earliest_sent;
}

void twc_flush_mail(twc_worker *worker);
void twc_read_mail(twc_worker *worker);

#endif
