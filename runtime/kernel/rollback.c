#include "kernel/rollback.h"

#include "kernel/cancel.h"
#include "kernel/options.h"
#include "kernel/output.h"
#include "kernel/planning.h"
#include "kernel/suspend.h"
#include "kernel/vector.h"

uint32_t twc_coast_forward(twc_worker *worker, twc_lp *lp)
{
    /* A checkpoint covers owned memory only; writes to any other were logged. */
    twc_record *record = lp->last;
    for (;; record = record->previous) {
        if (record->undo_size)
            twc_log_undo(twc_record_undo(record), record->undo_size);
        if (record->saving == TWC_SAVE_CHECKPOINT)
            break;
    }
    twc_snapshot_restore(*twc_record_snapshot(record), lp);
    lp->context.stream = record->stream;

    uint32_t coasted = 0;
    twc_thread.effects = TWC_DROP;
    twc_call.quick_limit = 0;
    twc_thread.logs_owned = false;
    for (; record; record = twc_next_record(record), coasted++) {
        twc_invoke(twc_unlogged_variant(), lp, record->message);
        twc_thread.log_top = twc_thread.log_base;
    }
    twc_thread.effects = TWC_HOLD;
    twc_allow_sends(twc_call.pool);
    worker->counters.coasted += coasted;
    return coasted;
}

static void run_reverse(twc_lp *lp, twc_record *record)
{
    const twc_word *words = twc_record_undo(record);
    for (size_t i = 0; i < record->undo_size / 64; i++)
        twc_tape_push(words[i], 64);
    if (record->undo_size % 64)
        twc_tape_push(record->tape_end, record->undo_size % 64);
    twc_invoke(TWC_REVERSE, lp, record->message);
    twc_tape_clear();
    twc_thread.log_top = twc_thread.log_base;
}

/* Within a run of checkpointed events only the oldest checkpoint needed is restored. */
static void restore_state(twc_lp *lp, twc_record *record, bool oldest)
{
    if (record->saving == TWC_SAVE_REVERSE) {
        run_reverse(lp, record);
        return;
    }
    if (record->undo_size)
        twc_log_undo(twc_record_undo(record), record->undo_size);
    if (record->saving == TWC_SAVE_CHECKPOINT &&
        (oldest || !twc_is_checkpointed(record->previous->saving)))
        twc_snapshot_restore(*twc_record_snapshot(record), lp);
    lp->context.stream = record->stream;
}

static void withdraw(twc_worker *worker, twc_lp *lp, twc_record *record, bool lazily)
{
    twc_message *message = record->message;
    message->note = TWC_PENDING;
    twc_queue_push(&worker->queue, twc_entry_of(message));
    lp->sends -= record->sends;
    twc_withdraw_sends(worker, record, lazily);
    if (record->flags & TWC_RECORD_HOLDS)
        twc_pool_give(&worker->pool, *twc_record_held(record),
                      twc_parcel_bytes(*twc_record_held(record)));
    if (record->flags & TWC_RECORD_VOTED) {
        lp->flags &= (uint8_t)~TWC_LP_VOTED;
        worker->not_voted++;
    }
    twc_history_remove(&worker->history, record->position);
    twc_record_free(&worker->pool, record);
}

void twc_undo_from(twc_worker *worker, twc_record *first, bool lazily)
{
    uint64_t started = twc_ticks();
    twc_lp *lp = twc_lp_of(first->message);
    twc_recovery recovery = {.step = first->message->time - first->clock};
    bool must_coast = first->saving == TWC_SAVE_NOTHING;
    twc_note_peak(worker);
    lp->clock = first->clock;
    for (bool oldest = false; !oldest; recovery.undone++) {
        twc_record *record = lp->last;
        oldest = record == first;
        restore_state(lp, record, oldest);
        lp->last = record->previous;
        withdraw(worker, lp, record, lazily);
    }
    if (lp->last)
        lp->last->referrer = &lp->last;
    recovery.coasted = must_coast ? twc_coast_forward(worker, lp) : 0;
    /* Pruning can join runs into one that is longer than this counts. It then starts afresh. */
    lp->since_checkpoint = recovery.coasted < UINT16_MAX ? (uint16_t)recovery.coasted : 0;
    if (lp->flags & TWC_LP_SUSPENDED)
        twc_resume(worker, lp);
    twc_report_recovery(lp, &recovery);
    worker->counters.rolled_back += recovery.undone;
    worker->counters.recovery_ns += twc_ns_between(started, twc_ticks());
}

uint64_t twc_roll_back(twc_worker *worker, twc_record *first, bool lazily)
{
    uint64_t before = worker->counters.rolled_back;
    if (worker->vector) {
        twc_vector_roll_back(worker, first);
    } else {
        worker->counters.rollbacks++;
        twc_undo_from(worker, first, lazily && twc_options.cancel == TWC_LAZY);
    }
    twc_cancel_doomed(worker);
    return worker->counters.rolled_back - before;
}

void twc_make_way(twc_worker *worker, twc_lp *lp, const twc_message *message)
{
    twc_record *first = NULL;
    for (twc_record *record = lp->last; record && twc_comes_before(message, record->message);
         record = record->previous)
        first = record;
    if (first) {
        worker->counters.stragglers++;
        twc_roll_back(worker, first, true);
    }
}
