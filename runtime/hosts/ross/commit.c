/* The commit handler that ROSS calls.
 *
 * ROSS commits one KP after another, so held effects are collected, and performed in event order
 * when the round is over. Integer sums need no order and are made at once. So is the output of an
 * event with a commit handler of the model's, which may itself write to the file, or close it. */
#include "hosts/ross/glue.h"
#include "undo/block.h"
#include "undo/held.h"
#include "undo/held_format.h"

#include <stdlib.h>
#include <string.h>

/* Followed by the event's order and then its effects. */
typedef struct {
    size_t effects_size;
} waiting_event;

static twc_deque waiting;
static size_t waiting_count;
static twc_glued_lp *committing;

static void perform(const void *effects, size_t size)
{
    int error = twc_held_perform(effects, size);
    if (error)
        twc_glue_fail("cannot write an event's output: %s", strerror(error));
}

static const unsigned char *order_of(const waiting_event *event)
{
    return (const unsigned char *)(event + 1);
}

static const unsigned char *effects_of(const waiting_event *event)
{
    return order_of(event) + twc_glue.engine.order_size;
}

static int by_event_order(const void *left, const void *right)
{
    const waiting_event *first = *(const waiting_event *const *)left;
    const waiting_event *second = *(const waiting_event *const *)right;
    int order = twc_glue.engine.compare_order(order_of(first), order_of(second));
    return order ? order : (first > second) - (first < second);
}

void twc_ross_flush(void)
{
    if (waiting_count == 0)
        return;
    static twc_deque index;
    size_t count = waiting_count;
    const waiting_event **events = twc_deque_push(&index, count * sizeof(const waiting_event *));
    const unsigned char *at = waiting.oldest;
    for (size_t i = 0; i < count; i++) {
        events[i] = (const waiting_event *)at;
        at = effects_of(events[i]) + events[i]->effects_size;
    }
    qsort(events, count, sizeof(const waiting_event *), by_event_order);
    waiting_count = 0;
    for (size_t i = 0; i < count; i++)
        perform(effects_of(events[i]), events[i]->effects_size);
    twc_deque_clear(&index);
    twc_deque_clear(&waiting);
}

static bool must_wait(const twc_held_head *head, const twc_glued_lp *lp)
{
    if (head->kind == TWC_HELD_COMMUTING_SUM || head->kind == TWC_HELD_MADE_SUM)
        return false;
    return head->kind == TWC_HELD_REAL_SUM || !lp->commit;
}

static void add_waiting_event(const void *message, const void *effects, size_t size)
{
    const twc_ross_engine *engine = &twc_glue.engine;
    waiting_event *event = twc_deque_push(&waiting, sizeof *event + engine->order_size + size);
    event->effects_size = size;
    const char *order = (const char *)twc_event_of(message) + engine->order_offset;
    memcpy(mempcpy(event + 1, order, engine->order_size), effects, size);
    waiting_count++;
    twc_glue.needs_care = true;
}

/* The records that must wait are gathered at the start of the effects. */
static void commit_record(twc_glued_lp *lp, const twc_record *record)
{
    lp->history->oldest = twc_record_end(record);
    unsigned char *effects = twc_held_effects_of(record);
    size_t kept = 0;
    for (size_t offset = 0; offset < record->held_size;) {
        const twc_held_head *head = (const twc_held_head *)(effects + offset);
        size_t size = twc_held_record_size(head->size);
        if (must_wait(head, lp)) {
            memmove(effects + kept, head, size);
            kept += size;
        } else {
            perform(head, size);
        }
        offset += size;
    }
    if (kept > 0)
        add_waiting_event(record->message, effects, kept);
}

/* The oldest record may belong to a later event, if this one left none or a suspended LP skipped
 * it. */
__attribute__((noinline)) static void commit_with_history(void *state, void *bits, void *message,
                                                          void *engine_lp)
{
    twc_glued_lp *lp = committing;
    const twc_record *record = (const twc_record *)lp->history->oldest;
    if (record->message == message)
        commit_record(lp, record);
    if (lp->commit)
        lp->commit(state, bits, message, engine_lp);
}

void twc_glue_commit(void *state, void *bits, void *message, void *engine_lp)
{
    twc_glued_lp *lp = committing = twc_glued(engine_lp);
    if (twc_deque_size(lp->history) > 0)
        commit_with_history(state, bits, message, engine_lp);
    else if (lp->commit)
        lp->commit(state, bits, message, engine_lp);
}

/* A block of any LP but the one last committed is lost. That takes a hook, a final handler, or a
 * run in which no event has yet allocated. */
void twc_glue_free_later(void *block)
{
    if (committing && twc_block_examine(block).owner == committing->context.id)
        twc_queue_free(committing, block);
}
