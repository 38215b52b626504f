/* A worker's end of the mail. */
#ifndef TWC_KERNEL_POST_H
#define TWC_KERNEL_POST_H

#include "kernel/worker.h"

twc_batch *twc_open_outbox(twc_worker *worker, uint32_t destination);

void twc_note_in_transit(twc_worker *worker, const twc_message *message);

/* GVT stays at or below `subject`, if there is one, until the letter has been read. */
static inline void twc_post(twc_worker *worker, uint32_t destination, twc_mail_kind kind,
                            void *contents, const twc_message *subject)
{
    twc_batch *batch = worker->outboxes[destination];
    if (TWC_UNLIKELY(!batch || batch->count == TWC_BATCH_LETTERS))
        batch = twc_open_outbox(worker, destination);
    uint64_t bits = twc_time_bits(subject ? subject->time : INFINITY);
    batch->letters[batch->count++] = (twc_letter){bits, (uintptr_t)contents | kind};
    if (subject && subject->time <= worker->earliest_sent.time)
        twc_note_in_transit(worker, subject);
}

/* Call these a few events apart, and a few before the mail is flushed and read. */
void twc_prefetch_mailboxes(const twc_worker *worker);
void twc_prefetch_mail(const twc_worker *worker);

void twc_flush_mail(twc_worker *worker);
void twc_read_mail(twc_worker *worker);

#endif
