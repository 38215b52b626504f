/* What is kept of an executed event so that it can be undone, and a worker's history of these.
 *
 * An LP's records form a list, oldest first. Each is undone in its own way, so a strategy may
 * change between any two events. A run of records that saved nothing always starts at a checkpoint,
 * and stays after it has committed for as long as a later event might coast through it. */
#ifndef TWC_KERNEL_RECORD_H
#define TWC_KERNEL_RECORD_H

#include "kernel/message.h"
#include "kernel/snapshot.h"
#include "state/strategy.h"

enum {
    TWC_RECORD_HOLDS = 1,
    TWC_RECORD_VOTED = 2,
    TWC_RECORD_SENT_FAR = 4,
    TWC_RECORD_COMMITTED = 8,
    TWC_RECORD_LONG_MESSAGE = 16 /* of more than one line */
};

typedef struct twc_record {
    twc_message *message;
    struct twc_record *previous;
    struct twc_record **referrer; /* the next record's `previous`, or else the LP's `last` */
    double clock;                 /* the LP's, before the event */
    union {
        twc_word stream;   /* likewise */
        twc_word tape_end; /* under TWC_SAVE_REVERSE, the bits that fill no whole word */
    };
    uint32_t sends;
    uint32_t undo_size; /* log entries, or bits of tape */
    uint32_t position;  /* in the history */
    uint8_t saving, flags, size_class;
    /* The messages sent; the held effects, if any; the snapshot, under TWC_SAVE_NOTHING (null) and
     * TWC_SAVE_CHECKPOINT; and the log or the tape's whole words. */
    void *slots[];
} twc_record;

static inline bool twc_is_checkpointed(twc_saving saving)
{
    return saving <= TWC_SAVE_CHECKPOINT;
}

/* Null for the LP's last. */
static inline twc_record *twc_next_record(const twc_record *record)
{
    if (record == twc_model.lps[record->message->to].last)
        return NULL;
    return (twc_record *)((char *)record->referrer - offsetof(twc_record, previous));
}

static inline twc_message **twc_record_sends(twc_record *record)
{
    return (twc_message **)record->slots;
}

static inline twc_message **twc_record_held(twc_record *record)
{
    return (twc_message **)record->slots + record->sends;
}

static inline twc_snapshot **twc_record_snapshot(twc_record *record)
{
    return (twc_snapshot **)record->slots + record->sends + (record->flags & TWC_RECORD_HOLDS);
}

static inline void *twc_record_undo(twc_record *record)
{
    return twc_record_snapshot(record) + twc_is_checkpointed(record->saving);
}

static inline void twc_record_free(twc_pool *pool, twc_record *record)
{
    if (record->saving == TWC_SAVE_CHECKPOINT)
        twc_snapshot_free(pool, *twc_record_snapshot(record));
    twc_pool_push(pool, record, record->size_class);
}

typedef struct {
    double time;
    twc_record *record;
} twc_history_slot;

static const twc_history_slot twc_empty_slot = {INFINITY, NULL};

/* A ring of the uncommitted records in the order they ran. Positions count up and wrap around. */
typedef struct {
    twc_history_slot *slots;
    uint32_t mask, head, tail;
    uint32_t live;
} twc_history;

/* Makes room for that many calls of twc_history_add. */
void twc_history_reserve(twc_history *history, uint32_t count);
/* Closes the gaps, which changes the records' positions. */
void twc_history_compact(twc_history *history);

static inline twc_history_slot *twc_history_at(const twc_history *history, uint32_t position)
{
    return &history->slots[position & history->mask];
}

static inline void twc_history_add(twc_history *history, twc_record *record, double time)
{
    record->position = history->tail++;
    *twc_history_at(history, record->position) = (twc_history_slot){time, record};
    history->live++;
}

static inline void twc_history_remove(twc_history *history, uint32_t position)
{
    *twc_history_at(history, position) = twc_empty_slot;
    history->live--;
}

#endif
