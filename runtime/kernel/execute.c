/* There are two paths. The short one is for the usual event. The careful one also consults the
 * strategy, takes checkpoints and samples, and deals with stragglers, doubts and a lack of memory.
 */
#include "kernel/execute.h"

#include "kernel/budget.h"
#include "kernel/cancel.h"
#include "kernel/keep.h"
#include "kernel/options.h"
#include "kernel/planning.h"
#include "kernel/post.h"
#include "kernel/rollback.h"
#include "kernel/suspend.h"
#include "kernel/vector.h"

TWC_INLINE twc_variant variant_for(twc_saving saving)
{
    if (twc_is_checkpointed(saving))
        return TWC_GUARDED;
    return saving == TWC_SAVE_LOG ? TWC_LOGGED : TWC_FORWARD;
}

TWC_INLINE void run_handler(twc_worker *worker, twc_lp *lp, twc_message *message, twc_saving saving,
                            twc_variant variant)
{
    worker->attempt.message = message;
    worker->attempt.stream = lp->context.stream;
    worker->attempt.saving = saving;
    twc_thread.logs_owned = !twc_is_checkpointed(saving);
    twc_call.message = message;
    atomic_signal_fence(memory_order_seq_cst);
    twc_call.escape = worker->escape;
    twc_invoke(variant, lp, message);
    twc_call.escape = NULL;
}

TWC_INLINE void deliver(twc_worker *worker, twc_record *record, twc_message *message)
{
    uint32_t owner = twc_owner_of(message->to);
    if (owner == worker->index) {
        twc_queue_push(&worker->queue, twc_entry_of(message));
        return;
    }
    if (TWC_UNLIKELY(twc_is_far(owner))) {
        /* The original stays here, to be cancelled by, and this worker pays for the copy. */
        record->flags |= TWC_RECORD_SENT_FAR;
        worker->pool.used += twc_pool_charge(twc_message_bytes(message));
    }
    twc_post(worker, owner, TWC_MAIL_EVENT, message, message);
}

static void deliver_all(twc_worker *worker, twc_record *record)
{
    twc_message *message = record->message, **sends = twc_record_sends(record);
    twc_doubts *doubts = twc_take_doubts(message);
    message->note = TWC_PROCESSED;
    if (worker->vector)
        twc_vector_executed(worker, message);
    for (uint32_t i = 0; i < record->sends; i++) {
        sends[i] = twc_call.sent.items[i];
        if (doubts && twc_reuse_doubt(worker, doubts, record, &sends[i]))
            continue;
        if (worker->vector && twc_owner_of(sends[i]->to) != worker->index)
            twc_vector_send(worker, record, &sends[i]);
        else
            deliver(worker, record, sends[i]);
    }
    twc_call.sent.count = 0;
    if (doubts) {
        twc_cancel_doubts(worker, doubts);
        twc_cancel_doomed(worker);
    }
}

void twc_undo_attempt(twc_worker *worker)
{
    twc_attempt *attempt = &worker->attempt;
    twc_lp *lp = twc_lp_of(attempt->message);
    twc_discard_call();
    twc_log_undo(twc_thread.log_base, twc_log_count());
    twc_thread.log_top = twc_thread.log_base;
    if (attempt->saving == TWC_SAVE_NOTHING)
        twc_coast_forward(worker, lp);
    else if (attempt->saving == TWC_SAVE_CHECKPOINT)
        twc_snapshot_restore(attempt->snapshot, lp);
    twc_snapshot_free(&worker->pool, attempt->snapshot);
    attempt->snapshot = NULL;
    lp->context.stream = attempt->stream;
}

/* What the handler's results will add to the pool, beyond the sends that are in it already. */
static int64_t charge_to_come(const twc_message *message, twc_saving saving)
{
    int64_t charge = twc_pool_charge(twc_next_record_bytes(saving));
    if (twc_held_size())
        charge += twc_pool_charge(twc_parcel_offset(message) + twc_held_size());
    for (size_t i = 0; i < twc_call.sent.count; i++)
        if (twc_is_far(twc_owner_of(twc_call.sent.items[i]->to)))
            charge += twc_pool_charge(twc_message_bytes(twc_call.sent.items[i]));
    return charge;
}

/* What the event under way has taken from the pool. */
static int64_t charged_so_far(const twc_worker *worker)
{
    const twc_snapshot *snapshot = worker->attempt.snapshot;
    int64_t charge = snapshot ? twc_pool_charge(twc_snapshot_bytes(snapshot)) : 0;
    for (size_t i = 0; i < twc_call.sent.count; i++)
        charge += twc_pool_charge(twc_message_bytes(twc_call.sent.items[i]));
    return charge;
}

static void take_checkpoint(twc_worker *worker, const twc_lp *lp)
{
    twc_snapshot *snapshot = worker->attempt.snapshot = twc_snapshot_take(&worker->pool, lp);
    worker->counters.checkpoints++;
    worker->counters.saved_bytes += snapshot->state_bytes + snapshot->heap_bytes;
}

/* After the handler has returned. Undoes the event, and returns null, if its results do not fit. */
static twc_record *record_if_affordable(twc_worker *worker, twc_lp *lp, twc_message *message,
                                        twc_saving saving)
{
    if (!twc_options.memory ||
        twc_afford(worker, message, charge_to_come(message, saving), charged_so_far(worker)))
        return twc_make_record(worker, lp, message, saving);
    twc_undo_attempt(worker);
    return NULL;
}

static bool execute_carefully(twc_worker *worker, twc_lp *lp, twc_message *message)
{
    twc_stopwatch watch = {0};
    twc_saving saving = twc_choose_saving(worker, lp, message, &watch);
    uint64_t saved_before = worker->counters.saved_bytes;
    if (twc_options.memory) {
        size_t least = saving == TWC_SAVE_CHECKPOINT ? twc_snapshot_size(lp) : 0;
        if (!twc_afford(worker, message, twc_pool_charge(least + TWC_LINE) + TWC_LINE, 0))
            return false;
    }

    watch.started = twc_lap(&watch);
    if (saving == TWC_SAVE_CHECKPOINT)
        take_checkpoint(worker, lp);
    watch.checkpointed = saving == TWC_SAVE_CHECKPOINT ? twc_lap(&watch) : watch.started;
    run_handler(worker, lp, message, saving, twc_model.watch ? TWC_WATCHED : variant_for(saving));
    watch.handled = twc_lap(&watch);

    twc_record *record = record_if_affordable(worker, lp, message, saving);
    if (!record)
        return false;
    if (saving == TWC_SAVE_CHECKPOINT)
        lp->saving = TWC_SAVE_NOTHING;
    if (watch.for_strategy || watch.for_statistics)
        twc_take_sample(worker, record, &watch, worker->counters.saved_bytes - saved_before);
    deliver_all(worker, record);
    return true;
}

bool twc_handle(twc_worker *worker, twc_message *message)
{
    if (twc_status_of(message) == TWC_CANCELLED) {
        twc_drop_cancelled(worker, message);
        return true;
    }
    twc_lp *lp = twc_lp_of(message);
    if (lp->flags & TWC_LP_SUSPENDED && twc_park(worker, message))
        return true;
    if (!worker->vector)
        twc_make_way(worker, lp, message);
    if ((!worker->vector || twc_vector_admit(worker, message)) &&
        execute_carefully(worker, lp, message))
        return true;
    twc_queue_push(&worker->queue, twc_entry_of(message));
    return false;
}

/* For an event that holds nothing, casts no vote and leaves a record of a few lines. */
TWC_INLINE void keep_briefly(twc_worker *worker, twc_lp *lp, twc_message *message,
                             twc_saving saving, size_t size, size_t sends)
{
    unsigned size_class = twc_class_of(twc_record_bytes(saving, size, sends));
    if (TWC_UNLIKELY(!worker->pool.classes[size_class].free))
        twc_pool_refill(&worker->pool, size_class);
    twc_record *record = twc_pool_pop(&worker->pool, size_class);
    twc_enter_record(worker, lp, message, record, saving, size_class, sends);
    twc_keep_undo(worker, record, saving, size,
                  record->slots + sends + twc_is_checkpointed(saving));
    message->note = TWC_PROCESSED;
    twc_call.sent.count = 0;
    for (size_t i = 0; i < sends; i++)
        deliver(worker, record, twc_record_sends(record)[i] = twc_call.sent.items[i]);
}

/* Returns false if the event did not fit and has been undone. */
TWC_INLINE bool execute_briefly(twc_worker *worker, twc_lp *lp, twc_message *message,
                                twc_saving saving)
{
    run_handler(worker, lp, message, saving, variant_for(saving));
    /* A size class is never twice the bytes asked for. */
    int64_t most =
        2 * (int64_t)twc_record_bytes(saving, twc_undo_size(saving), twc_call.sent.count);
    if (TWC_UNLIKELY(twc_held_size() || twc_call.voted ||
                     worker->pool.used + most > worker->budget.quota)) {
        twc_record *record = record_if_affordable(worker, lp, message, saving);
        if (record)
            deliver_all(worker, record);
        return record;
    }
    /* The compiler makes much of knowing that a record is one line. */
    bool small = saving == TWC_SAVE_REVERSE && twc_thread.tape_top == twc_thread.tape_base;
    if (small && twc_call.sent.count == 1)
        keep_briefly(worker, lp, message, saving, twc_thread.tape_bits & 63, 1);
    else if (twc_call.sent.count == 1)
        keep_briefly(worker, lp, message, saving, twc_undo_size(saving), 1);
    else
        keep_briefly(worker, lp, message, saving, twc_undo_size(saving), twc_call.sent.count);
    return true;
}

TWC_INLINE bool is_in_order(const twc_lp *lp, const twc_message *message)
{
    return message->time > lp->clock || !lp->last || twc_comes_before(lp->last->message, message);
}

/* Handles events until one needs the careful path, and leaves that one in *awkward. Returns how
 * many it ran. A suspended LP has no plan, so its events are all awkward. */
static uint32_t run_briefly(twc_worker *worker, uint32_t limit, twc_message **awkward)
{
    twc_queue *queue = &worker->queue;
    uint64_t end = twc_time_bits(twc_model.end);
    for (uint32_t left = limit;; left--) {
        const twc_entry *first = twc_queue_first(queue);
        if (TWC_UNLIKELY(!first || first->time_bits >= end)) {
            *awkward = NULL;
            return limit - left;
        }
        twc_message *message = first->message;
        twc_pop_and_prefetch(queue, first);
        twc_lp *lp = twc_lp_of(message);
        bool usual = left && !message->note && lp->span && is_in_order(lp, message);
        bool done = false;
        if (!TWC_UNLIKELY(!usual || lp->saving != TWC_SAVE_REVERSE))
            done = execute_briefly(worker, lp, message, TWC_SAVE_REVERSE);
        else if (usual && lp->saving == TWC_SAVE_LOG)
            done = execute_briefly(worker, lp, message, TWC_SAVE_LOG);
        else if (usual && lp->saving == TWC_SAVE_NOTHING && lp->since_checkpoint)
            done = execute_briefly(worker, lp, message, TWC_SAVE_NOTHING);
        if (TWC_UNLIKELY(!done)) {
            *awkward = message;
            return limit - left;
        }
    }
}

/* How many of the next events may take the short path. */
static uint32_t count_brief_events(const twc_worker *worker, uint32_t limit)
{
    if (!worker->plain_sailing || worker->budget.yielding)
        return 0;
    return limit < worker->until_sample ? limit : worker->until_sample;
}

void twc_run_earliest(twc_worker *worker, uint32_t limit)
{
    twc_history_reserve(&worker->history, limit);
    while (limit--) {
        twc_message *awkward = NULL;
        uint32_t done = run_briefly(worker, count_brief_events(worker, limit), &awkward);
        limit -= done;
        worker->until_sample -= done;
        if (!awkward || !twc_handle(worker, awkward))
            return;
    }
}
