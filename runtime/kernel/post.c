#include "kernel/post.h"

#include "kernel/cancel.h"
#include "kernel/output.h"
#include "kernel/vector.h"

static twc_mailbox *mailbox_of(const twc_team *team, uint32_t worker)
{
    return &team->mailboxes[twc_is_far(worker) ? team->count : worker - twc_partition.first_local];
}

static void dispatch(twc_worker *worker, twc_batch *batch)
{
    twc_mailbox_put(mailbox_of(worker->team, batch->destination), batch);
}

/* For writing, since the batch will be filled again here. */
static inline __attribute__((always_inline)) void prefetch_batch(const twc_batch *batch,
                                                                 size_t letters)
{
    for (size_t at = 0; at < offsetof(twc_batch, letters) + letters * sizeof(twc_letter);
         at += TWC_LINE)
        __builtin_prefetch((const char *)batch + at, 1);
}

void twc_prefetch_mailboxes(const twc_worker *worker)
{
    __builtin_prefetch(mailbox_of(worker->team, worker->index), 1);
    for (size_t i = 0; i < worker->destinations.count; i++)
        __builtin_prefetch(mailbox_of(worker->team, worker->destinations.items[i]), 1);
}

void twc_prefetch_mail(const twc_worker *worker)
{
    const twc_batch *newest = atomic_load_explicit(&mailbox_of(worker->team, worker->index)->newest,
                                                   memory_order_relaxed);
    if (newest)
        prefetch_batch(newest, TWC_BATCH_LETTERS / 2);
}

twc_batch *twc_open_outbox(twc_worker *worker, uint32_t destination)
{
    if (worker->outboxes[destination])
        dispatch(worker, worker->outboxes[destination]);
    else
        TWC_APPEND(worker->destinations) = destination;
    twc_batch *batch = twc_pool_take(&worker->overhead, sizeof *batch);
    batch->count = 0;
    batch->destination = destination;
    return worker->outboxes[destination] = batch;
}

void twc_note_in_transit(twc_worker *worker, const twc_message *message)
{
    twc_key key = twc_key_of(message);
    twc_lower_key(&worker->earliest_sent, &key);
}

void twc_flush_mail(twc_worker *worker)
{
    while (worker->destinations.count) {
        uint32_t destination = worker->destinations.items[--worker->destinations.count];
        dispatch(worker, worker->outboxes[destination]);
        worker->outboxes[destination] = NULL;
    }
}

static void read_letter(twc_worker *worker, twc_letter letter)
{
    void *contents = twc_letter_contents(letter);
    switch (twc_letter_kind(letter)) {
    case TWC_MAIL_EVENT:
        twc_queue_push(&worker->queue, (twc_entry){letter.time_bits, contents});
        break;
    case TWC_MAIL_ANTIMESSAGE:
        TWC_APPEND(worker->doomed) = contents;
        break;
    case TWC_MAIL_OUTPUT:
        twc_output_accept(contents);
        break;
    case TWC_MAIL_STAMPED:
        twc_vector_receive(worker, contents);
        break;
    case TWC_MAIL_TOKEN:
        twc_vector_heed(worker, contents);
        break;
    }
}

void twc_read_mail(twc_worker *worker)
{
    twc_batch *batch = twc_mailbox_take(mailbox_of(worker->team, worker->index));
    while (batch) {
        twc_batch *next = batch->next;
        prefetch_batch(batch, batch->count);
        for (uint32_t i = 0; i < batch->count; i++) {
            __builtin_prefetch(twc_letter_contents(batch->letters[i]), 1);
            read_letter(worker, batch->letters[i]);
        }
        twc_pool_give(&worker->overhead, batch, sizeof *batch);
        batch = next;
    }
    twc_cancel_doomed(worker);
}
