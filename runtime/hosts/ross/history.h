/* What a KP's uncommitted events need in order to be undone. ROSS reverses a KP's events newest
 * first and commits them oldest first, so the history is a deque. */
#ifndef TWC_HOSTS_ROSS_HISTORY_H
#define TWC_HOSTS_ROSS_HISTORY_H

#include "undo/thread.h"

/* Bytes in [oldest, top). All zero is empty. */
typedef struct {
    unsigned char *oldest, *top, *end, *base;
} twc_deque;

void twc_deque_make_room(twc_deque *deque, size_t size);

static inline void *twc_deque_push(twc_deque *deque, size_t size)
{
    if (TWC_UNLIKELY((uintptr_t)deque->top + size > (uintptr_t)deque->end))
        twc_deque_make_room(deque, size);
    deque->top += size;
    return deque->top - size;
}

static inline size_t twc_deque_size(const twc_deque *deque)
{
    return (size_t)(deque->top - deque->oldest);
}

static inline void twc_deque_clear(twc_deque *deque)
{
    deque->oldest = deque->top = deque->base;
}

typedef struct {
    void (*undo)(void *argument);
    void *argument;
} twc_undo_action;

/* Followed by the log entries, the actions, the held effects and the size of it all. An event with
 * none of these has no record. */
typedef struct {
    const void *message;
    const twc_lp_context *lp;
    size_t log_count, action_count, held_size;
} twc_record;

static inline void *twc_held_effects_of(const twc_record *record)
{
    const twc_log_entry *log = (const twc_log_entry *)(record + 1);
    return (twc_undo_action *)(log + record->log_count) + record->action_count;
}

static inline unsigned char *twc_record_end(const twc_record *record)
{
    return (unsigned char *)twc_held_effects_of(record) + record->held_size + sizeof(size_t);
}

/* Moves the thread's log and held effects, and the actions, to a new record. */
void twc_keep_record(twc_deque *history, const void *message, twc_deque *actions);
/* Undoes and removes the newest record, if it is this message's. */
void twc_undo_record(twc_deque *history, const void *message);

/* The undo layer's make_sums, for an LP with this history. */
void twc_make_past_sums(const twc_deque *history, uintptr_t address, size_t size);

#endif
