/* Hand-over between workers. A worker fills one batch per destination and posts it whole, with one
 * atomic operation. Mail from one worker to another arrives in the order it was sent. */
#ifndef TWC_KERNEL_MAIL_H
#define TWC_KERNEL_MAIL_H

#include "kernel/message.h"

#include <stdatomic.h>

typedef enum {
    TWC_MAIL_EVENT,       /* a twc_message */
    TWC_MAIL_ANTIMESSAGE, /* the twc_message to cancel */
    TWC_MAIL_OUTPUT,      /* committed effects, for the first worker (see output.h) */
    TWC_MAIL_STAMPED,     /* a twc_stamp (see vector.h) */
    TWC_MAIL_TOKEN        /* a twc_token */
} twc_mail_kind;

enum { TWC_MAIL_KIND_MASK = 7, TWC_BATCH_LETTERS = 63 };

/* The time comes along so that an event can be queued without fetching it from the sender's cache.
 */
typedef struct {
    uint64_t time_bits;
    uintptr_t contents; /* a pointer, with a twc_mail_kind in its low bits */
} twc_letter;

typedef struct twc_batch {
    struct twc_batch *next;
    uint32_t count, destination;
    twc_letter letters[TWC_BATCH_LETTERS];
} twc_batch;

typedef struct {
    alignas(128) _Atomic(twc_batch *) newest;
} twc_mailbox;

static inline twc_mail_kind twc_letter_kind(twc_letter letter)
{
    return (twc_mail_kind)(letter.contents & TWC_MAIL_KIND_MASK);
}

static inline void *twc_letter_contents(twc_letter letter)
{
    return (void *)(letter.contents & ~(uintptr_t)TWC_MAIL_KIND_MASK);
}

static inline void twc_mailbox_put(twc_mailbox *mailbox, twc_batch *batch)
{
    batch->next = NULL; /* the likely case, which spares fetching the line twice */
    while (!atomic_compare_exchange_weak_explicit(&mailbox->newest, &batch->next, batch,
                                                  memory_order_release, memory_order_relaxed))
        ;
}

/* All its batches, oldest first. */
static inline twc_batch *twc_mailbox_take(twc_mailbox *mailbox)
{
    if (!atomic_load_explicit(&mailbox->newest, memory_order_relaxed))
        return NULL;
    twc_batch *batch = atomic_exchange_explicit(&mailbox->newest, NULL, memory_order_acquire);
    twc_batch *oldest = NULL;
    while (batch) {
        twc_batch *older = batch->next;
        batch->next = oldest;
        oldest = batch;
        batch = older;
    }
    return oldest;
}

#endif
