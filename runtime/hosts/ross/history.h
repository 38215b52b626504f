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

/* The size of a tw_rng_stream in a ROSS with the usual options. */
enum { TWC_USUAL_STREAM_SIZE = 80 };

/* Every event has one. */
typedef struct {
    const void *message;
    size_t extras_size; /* 0 if it has none */
    twc_word position;  /* of the stream behind rand() and twcc.h */
    unsigned char stream[TWC_USUAL_STREAM_SIZE];
} twc_record;

typedef struct {
    void (*undo)(void *argument);
    void *argument;
} twc_undo_action;

/* Followed by the log entries, the actions and the held effects. */
typedef struct {
    const twc_lp_context *lp;
    size_t log_count, action_count, held_size;
} twc_extras;

typedef struct {
    twc_deque records, extras;
} twc_history;

static inline twc_record *twc_newest_record(const twc_history *history)
{
    return (twc_record *)history->records.top - 1;
}

static inline void *twc_held_effects_of(const twc_extras *extras)
{
    const twc_log_entry *log = (const twc_log_entry *)(extras + 1);
    return (twc_undo_action *)(log + extras->log_count) + extras->action_count;
}

/* Moves the thread's log and held effects, and the actions, to the newest record. */
void twc_keep_extras(twc_history *history, const twc_lp_context *lp, twc_deque *actions);
/* Undoes and removes those of the newest record. */
void twc_undo_extras(twc_history *history, size_t size);

/* The undo layer's make_sums, for an LP with this history. */
void twc_make_past_sums(const twc_history *history, uintptr_t address, size_t size);

#endif
