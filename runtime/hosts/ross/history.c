/* Keeps and undoes the records of events. */
#include "hosts/ross/history.h"

#include "undo/buffer.h"
#include "undo/held.h"
#include "undo/sum.h"

#include <stdlib.h>
#include <string.h>

/* The contents slide down to the base. With room for four times as much, that is rare. */
void twc_deque_make_room(twc_deque *deque, size_t size)
{
    size_t live = twc_deque_size(deque);
    size_t capacity = (size_t)(deque->end - deque->base);
    if (live > 0)
        memmove(deque->base, deque->oldest, live);
    if (capacity < 4 * live + size) {
        size_t grown = 0;
        deque->base = twc_buffer_grow(deque->base, &grown, 5 * live + size);
        deque->end = deque->base + grown;
    }
    deque->oldest = deque->base;
    deque->top = deque->base + live;
}

static unsigned char *append(unsigned char *to, const void *from, size_t size)
{
    return size > 0 ? mempcpy(to, from, size) : to;
}

void twc_keep_record(twc_deque *history, const void *message, twc_deque *actions)
{
    size_t log_size = twc_log_count() * sizeof(twc_log_entry);
    size_t actions_size = twc_deque_size(actions);
    size_t size = log_size + actions_size + twc_held_size();
    if (size == 0)
        return;
    size += sizeof(twc_record) + sizeof size;
    twc_record *record = twc_deque_push(history, size);
    *record = (twc_record){.message = message,
                           .lp = twc_thread.lp,
                           .log_count = twc_log_count(),
                           .action_count = actions_size / sizeof(twc_undo_action),
                           .held_size = twc_held_size()};
    unsigned char *cursor = append((unsigned char *)(record + 1), twc_thread.log_base, log_size);
    cursor = append(cursor, actions->oldest, actions_size);
    cursor = append(cursor, twc_thread.held_base, record->held_size);
    memcpy(cursor, &size, sizeof size);
    twc_thread.log_top = twc_thread.log_base;
    twc_thread.held_top = twc_thread.held_base;
    twc_deque_clear(actions);
}

/* Sums that were made early precede any logged write to the same bytes. */
void twc_undo_record(twc_deque *history, const void *message)
{
    if (twc_deque_size(history) == 0)
        return;
    unsigned char *start = history->top - ((const size_t *)history->top)[-1];
    const twc_record *record = (const twc_record *)start;
    if (record->message != message)
        return;
    history->top = start;
    const twc_log_entry *log = (const twc_log_entry *)(record + 1);
    const twc_undo_action *actions = (const twc_undo_action *)(log + record->log_count);
    twc_log_undo(log, record->log_count);
    if (record->held_size > 0)
        twc_unmake_held_sums(twc_held_effects_of(record), record->held_size);
    for (size_t i = record->action_count; i-- > 0;)
        actions[i].undo(actions[i].argument);
}

void twc_make_past_sums(const twc_deque *history, uintptr_t address, size_t size)
{
    for (const unsigned char *at = history->oldest; at != history->top;) {
        const twc_record *record = (const twc_record *)at;
        if (record->lp == twc_thread.lp)
            twc_make_held_sums(twc_held_effects_of(record), record->held_size, address, size);
        at = twc_record_end(record);
    }
    twc_make_held_sums(twc_thread.held_base, twc_held_size(), address, size);
}
