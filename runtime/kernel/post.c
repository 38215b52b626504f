#include "kernel/post.h"

#include "kernel/cancel.h"
#include "kernel/output.h"
#include "kernel/vector.h"

static void dispatch(twc_worker *worker, twc_batch *batch)
{
    twc_team *team = worker->team;
    uint32_t box = twc_is_far(batch->destination) ? team->count
                                                  : batch->destination - twc_partition.first_local;
    twc_mailbox_put(&team->mailboxes[box], batch);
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
    twc_batch *batch =
        twc_mailbox_take(&worker->team->mailboxes[worker->index - twc_partition.first_local]);
    while (batch) {
        twc_batch *next = batch->next;
        for (uint32_t i = 0; i < batch->count; i++) {
            __builtin_prefetch(twc_letter_contents(batch->letters[i]), 1);
            read_letter(worker, batch->letters[i]);
        }
        twc_pool_give(&worker->overhead, batch, sizeof *batch);
        batch = next;
    }
    twc_cancel_doomed(worker);
}
