/* Keeps and undoes the part of an event's record that varies in size. */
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

void twc_keep_extras(twc_history *history, const twc_lp_context *lp, twc_deque *actions)
{
    size_t log_size = twc_log_count() * sizeof(twc_log_entry);
    size_t actions_size = twc_deque_size(actions);
    size_t size = sizeof(twc_extras) + log_size + actions_size + twc_held_size();
    twc_newest_record(history)->extras_size = size;
    twc_extras *extras = twc_deque_push(&history->extras, size);
    *extras = (twc_extras){.lp = lp,
                           .log_count = twc_log_count(),
                           .action_count = actions_size / sizeof(twc_undo_action),
                           .held_size = twc_held_size()};
    unsigned char *cursor = append((unsigned char *)(extras + 1), twc_thread.log_base, log_size);
    cursor = append(cursor, actions->oldest, actions_size);
    append(cursor, twc_thread.held_base, extras->held_size);
    twc_thread.log_top = twc_thread.log_base;
    twc_thread.held_top = twc_thread.held_base;
    twc_deque_clear(actions);
}

/* Sums that were made early precede any logged write to the same bytes. */
void twc_undo_extras(twc_history *history, size_t size)
{
    history->extras.top -= size;
    const twc_extras *extras = (const twc_extras *)history->extras.top;
    const twc_log_entry *log = (const twc_log_entry *)(extras + 1);
    const twc_undo_action *actions = (const twc_undo_action *)(log + extras->log_count);
    twc_log_undo(log, extras->log_count);
    if (extras->held_size > 0)
        twc_unmake_held_sums(twc_held_effects_of(extras), extras->held_size);
    for (size_t i = extras->action_count; i-- > 0;)
        actions[i].undo(actions[i].argument);
}

void twc_make_past_sums(const twc_history *history, uintptr_t address, size_t size)
{
    for (unsigned char *at = history->extras.oldest; at != history->extras.top;) {
        const twc_extras *extras = (const twc_extras *)at;
        at = twc_held_effects_of(extras);
        if (extras->lp == twc_thread.lp)
            twc_make_held_sums(at, extras->held_size, address, size);
        at += extras->held_size;
    }
    twc_make_held_sums(twc_thread.held_base, twc_held_size(), address, size);
}
