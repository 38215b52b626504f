#include "kernel/commit.h"

#include "kernel/cluster.h"
#include "kernel/output.h"
#include "kernel/planning.h"
#include "kernel/post.h"
#include "undo/held.h"

/* Frees a committed record and all before it. */
static void free_through(twc_worker *worker, twc_record *last)
{
    twc_lp *lp = twc_lp_of(last->message);
    *last->referrer = NULL;
    if (!lp->last && lp->since_checkpoint) {
        lp->since_checkpoint = 0;
        twc_cut_plan(lp);
    }
    for (twc_record *record = last; record;) {
        twc_record *previous = record->previous;
        twc_message_free(&worker->pool, record->message);
        twc_record_free(&worker->pool, record);
        record = previous;
    }
}

static void release_effects(twc_worker *worker, twc_record *record)
{
    if (record->flags & TWC_RECORD_HOLDS) {
        twc_message *parcel = *twc_record_held(record);
        if (!twc_cluster && twc_held_absorb(twc_parcel_effects(parcel), parcel->note))
            twc_pool_give(&worker->pool, parcel, twc_parcel_bytes(parcel));
        else if (worker->index == twc_partition.first_local)
            twc_output_accept(parcel);
        else
            twc_post(worker, twc_partition.first_local, TWC_MAIL_OUTPUT, parcel, NULL);
    }
    for (uint32_t i = 0; record->flags & TWC_RECORD_SENT_FAR && i < record->sends; i++) {
        twc_message *sent = twc_record_sends(record)[i];
        if (twc_is_far(twc_owner_of(sent->to)))
            twc_message_free(&worker->pool, sent);
    }
}

static void commit_checkpointed(twc_worker *worker, twc_record *record)
{
    const twc_lp *lp = twc_lp_of(record->message);
    bool may_coast = record == lp->last ? lp->since_checkpoint && !worker->budget.tight_rounds
                                        : twc_next_record(record)->saving == TWC_SAVE_NOTHING;
    if (!may_coast) {
        free_through(worker, record);
        return;
    }
    if (record->saving == TWC_SAVE_CHECKPOINT && record->previous)
        free_through(worker, record->previous);
    worker->pinning_lps++;
    record->flags |= TWC_RECORD_COMMITTED;
}

static __attribute__((noinline)) void commit_record(twc_worker *worker, twc_record *record)
{
    release_effects(worker, record);
    if (twc_is_checkpointed(record->saving))
        commit_checkpointed(worker, record);
    else
        free_through(worker, record);
}

void twc_commit(twc_worker *worker)
{
    twc_history *history = &worker->history;
    twc_history_slot *slots = history->slots;
    double gvt = worker->gvt.time, latest = worker->last_committed;
    uint32_t mask = history->mask, tail = history->tail, committed = 0, first_kept = tail;
    twc_note_peak(worker);
    twc_lines lines = twc_lines_begin(&worker->pool);
    for (uint32_t position = history->head; position != tail; position++) {
        twc_history_slot *slot = &slots[position & mask];
        twc_record *record = slot->record;
        if (slot->time >= gvt &&
            (slot->time > gvt || !record || !twc_is_below(record->message, &worker->gvt))) {
            first_kept = first_kept == tail && record ? position : first_kept;
            continue;
        }
        latest = slot->time > latest ? slot->time : latest;
        *slot = twc_empty_slot;
        committed++;
        if (TWC_UNLIKELY(record->flags || twc_is_checkpointed(record->saving) ||
                         record->previous)) {
            twc_lines_end(&worker->pool, lines);
            commit_record(worker, record);
            lines = twc_lines_begin(&worker->pool);
            continue;
        }
        *record->referrer = NULL;
        twc_lines_add(&lines, record->message);
        if (record->size_class == 0)
            twc_lines_add(&lines, record);
        else
            twc_pool_push(&worker->pool, record, record->size_class);
    }
    twc_lines_end(&worker->pool, lines);
    twc_held_flush();
    worker->last_committed = latest;
    worker->counters.committed += committed;
    history->live -= committed;
    history->head = first_kept;
    /* An event far in the future holds the head back. Vector cancellation has none such, and needs
     * the positions to stand. */
    if (history->tail - history->head > 2 * history->live + 64 && !worker->vector)
        twc_history_compact(history);
}

void twc_unpin(twc_worker *worker)
{
    if (!worker->pinning_lps)
        return;
    worker->pinning_lps = 0;
    twc_note_peak(worker);
    for (uint32_t id = twc_model.first_local; id < twc_model.end_local; id++) {
        twc_record *last = twc_owner_of(id) == worker->index ? twc_model.lps[id].last : NULL;
        if (last && last->flags & TWC_RECORD_COMMITTED)
            free_through(worker, last);
        else if (last)
            worker->pinning_lps++;
    }
}
