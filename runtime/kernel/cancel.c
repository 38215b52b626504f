#include "kernel/cancel.h"

#include "kernel/options.h"
#include "kernel/post.h"
#include "kernel/rollback.h"
#include "kernel/suspend.h"

static size_t doubts_bytes(size_t count)
{
    return sizeof(twc_doubts) + count * sizeof(twc_message *);
}

static void cancel(twc_worker *worker, twc_message *message)
{
    /* Under vector cancellation only the worker's own messages are on record. */
    worker->counters.antimessages += !worker->vector;
    uint32_t owner = twc_owner_of(message->to);
    if (owner == worker->index)
        TWC_APPEND(worker->doomed) = message;
    else
        twc_post(worker, owner, TWC_MAIL_ANTIMESSAGE, message, message);
}

void twc_withdraw_sends(twc_worker *worker, twc_record *record, bool lazily)
{
    twc_message **sends = twc_record_sends(record);
    if (lazily && record->sends) {
        twc_doubts *doubts = twc_pool_take(&worker->overhead, doubts_bytes(record->sends));
        doubts->count = record->sends;
        memcpy((void *)doubts->sends, (void *)sends, record->sends * sizeof *sends);
        record->message->note |= (uintptr_t)doubts;
        return;
    }
    for (uint32_t i = 0; i < record->sends; i++)
        if (sends[i])
            cancel(worker, sends[i]);
}

twc_doubts *twc_take_doubts(twc_message *message)
{
    twc_doubts *doubts = (twc_doubts *)(message->note & ~(uintptr_t)TWC_STATUS_MASK);
    message->note &= TWC_STATUS_MASK;
    return doubts;
}

bool twc_reuse_doubt(twc_worker *worker, twc_doubts *doubts, twc_record *record, twc_message **send)
{
    /* The send count is part of the order, so only the doubt in the same place can be the same. */
    size_t index = (size_t)(send - twc_record_sends(record));
    twc_message *doubt = index < doubts->count ? doubts->sends[index] : NULL;
    if (!doubt || memcmp(doubt, *send, offsetof(twc_message, note)) != 0 ||
        memcmp(doubt->payload, (*send)->payload, doubt->size) != 0)
        return false;
    twc_message_free(&worker->pool, *send);
    *send = doubt;
    doubts->sends[index] = NULL;
    if (twc_is_far(twc_owner_of(doubt->to)))
        record->flags |= TWC_RECORD_SENT_FAR;
    worker->counters.reused_sends++;
    return true;
}

void twc_cancel_doubts(twc_worker *worker, twc_doubts *doubts)
{
    if (!doubts)
        return;
    for (size_t i = 0; i < doubts->count; i++)
        if (doubts->sends[i])
            cancel(worker, doubts->sends[i]);
    twc_pool_give(&worker->overhead, doubts, doubts_bytes(doubts->count));
}

static void annihilate(twc_worker *worker, twc_message *message)
{
    twc_lp *lp = twc_lp_of(message);
    if (twc_status_of(message) == TWC_PROCESSED) {
        worker->counters.rollbacks++;
        twc_undo_from(worker, twc_record_of(message), twc_options.cancel == TWC_LAZY);
    } else if (twc_status_of(message) == TWC_PARKED) {
        twc_resume(worker, lp);
    }
    twc_cancel_doubts(worker, twc_take_doubts(message));
    message->note = TWC_CANCELLED;
    worker->cancelled_in_queue++;
}

void twc_cancel_doomed(twc_worker *worker)
{
    /* An LP's sends were doomed newest first, so this takes the oldest first, and one deep rollback
     * of their receiver spares several shallow ones. */
    while (worker->doomed.count)
        annihilate(worker, worker->doomed.items[--worker->doomed.count]);
}

void twc_drop_cancelled(twc_worker *worker, twc_message *message)
{
    twc_note_peak(worker);
    worker->cancelled_in_queue--;
    twc_message_free(&worker->pool, message);
}

static void cancel_its_doubts(twc_entry entry, void *worker)
{
    twc_cancel_doubts(worker, twc_take_doubts(entry.message));
    twc_queue_push(&((twc_worker *)worker)->queue, entry);
}

static void keep_unless_cancelled(twc_entry entry, void *worker)
{
    if (twc_status_of(entry.message) == TWC_CANCELLED)
        twc_drop_cancelled(worker, entry.message);
    else
        twc_queue_push(&((twc_worker *)worker)->queue, entry);
}

void twc_purge_queue(twc_worker *worker, bool settle_doubts)
{
    if (settle_doubts && twc_options.cancel == TWC_LAZY) {
        twc_queue_drain(&worker->queue, cancel_its_doubts, worker);
        twc_cancel_doomed(worker);
    }
    if (worker->cancelled_in_queue)
        twc_queue_drain(&worker->queue, keep_unless_cancelled, worker);
}
