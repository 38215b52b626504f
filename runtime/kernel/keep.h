/* Turns what a handler has just left behind into a record. It is all inline, for execute.c's short
 * path. */
#ifndef TWC_KERNEL_KEEP_H
#define TWC_KERNEL_KEEP_H

#include "kernel/output.h"
#include "kernel/worker.h"
#include "undo/held.h"

enum { TWC_WORDS_PER_ENTRY = sizeof(twc_log_entry) / sizeof(twc_word) };

/* Log entries, or bits of tape. */
TWC_INLINE size_t twc_undo_size(twc_saving saving)
{
    return saving == TWC_SAVE_REVERSE ? twc_tape_bit_count() : twc_log_count();
}

TWC_INLINE size_t twc_record_bytes(twc_saving saving, size_t size, size_t pointers)
{
    size_t slots = pointers + twc_is_checkpointed(saving) +
                   (saving == TWC_SAVE_REVERSE ? size / 64 : size * TWC_WORDS_PER_ENTRY);
    return sizeof(twc_record) + slots * sizeof(void *);
}

static inline size_t twc_next_record_bytes(twc_saving saving)
{
    return twc_record_bytes(saving, twc_undo_size(saving),
                            twc_call.sent.count + (twc_held_size() > 0));
}

TWC_INLINE void twc_copy_words(twc_word *into, const twc_word *from, size_t count)
{
    if (TWC_UNLIKELY(count > 16)) {
        memcpy(into, from, count * sizeof *into);
        return;
    }
    /* Word by word, as they were just written, so that the loads need not wait for the stores. */
    for (size_t i = 0; i < count; i++) {
        into[i] = from[i];
        __asm__("");
    }
}

/* `undo` is the record's twc_record_undo. */
TWC_INLINE void twc_keep_undo(twc_worker *worker, twc_record *record, twc_saving saving,
                              size_t size, void *undo)
{
    record->undo_size = (uint32_t)size;
    if (saving == TWC_SAVE_REVERSE) {
        record->tape_end = twc_thread.tape_word;
        twc_copy_words(undo, twc_thread.tape_base, size / 64);
        twc_tape_clear();
        worker->counters.saved_bytes += (size + 7) / 8;
    } else {
        twc_copy_words(undo, (const twc_word *)twc_thread.log_base, size * TWC_WORDS_PER_ENTRY);
        record->stream = worker->attempt.stream;
        worker->counters.saved_bytes +=
            size * sizeof(twc_log_entry) + (saving == TWC_SAVE_LOG ? sizeof record->stream : 0);
    }
    twc_thread.log_top = twc_thread.log_base;
}

/* Fills in the record's header, and makes it the LP's last. */
TWC_INLINE void twc_enter_record(twc_worker *worker, twc_lp *lp, twc_message *message,
                                 twc_record *record, twc_saving saving, unsigned size_class,
                                 size_t sends)
{
    /* Whether the LP has a last record is a toss-up, so this takes no branch on it. */
    twc_record *last = lp->last;
    (last ? last : record)->referrer = &record->previous;
    record->referrer = &lp->last;
    record->previous = last;
    record->message = message;
    record->clock = lp->clock;
    record->sends = (uint32_t)sends;
    record->saving = (uint8_t)saving;
    record->flags = message->size > TWC_LINE - sizeof *message ? TWC_RECORD_LONG_MESSAGE : 0;
    record->size_class = (uint8_t)size_class;
    lp->last = record;
    lp->clock = message->time;
    lp->sends += sends;
    lp->span--;
    lp->since_checkpoint =
        saving == TWC_SAVE_NOTHING ? lp->since_checkpoint + 1 : saving == TWC_SAVE_CHECKPOINT;
    twc_history_add(&worker->history, record, message->time);
    worker->counters.processed++;
}

static inline twc_record *twc_make_record(twc_worker *worker, twc_lp *lp, twc_message *message,
                                          twc_saving saving)
{
    size_t bytes = twc_next_record_bytes(saving);
    twc_record *record = twc_pool_take(&worker->pool, bytes);
    twc_enter_record(worker, lp, message, record, saving, twc_class_of(bytes), twc_call.sent.count);
    if (twc_held_size()) {
        record->flags |= TWC_RECORD_HOLDS;
        *twc_record_held(record) = twc_parcel_pack(&worker->pool, message);
    }
    if (twc_call.voted) {
        twc_call.voted = false;
        record->flags |= TWC_RECORD_VOTED;
        lp->flags |= TWC_LP_VOTED;
        worker->not_voted--;
    }
    if (twc_is_checkpointed(saving)) {
        *twc_record_snapshot(record) = worker->attempt.snapshot;
        worker->attempt.snapshot = NULL;
    }
    twc_keep_undo(worker, record, saving, twc_undo_size(saving), twc_record_undo(record));
    return record;
}

#endif
