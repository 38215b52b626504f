#include "kernel/verify.h"

#include "kernel/event_types.h"
#include "kernel/fault.h"
#include "kernel/options.h"
#include "kernel/output.h"
#include "kernel/sequential.h"
#include "kernel/snapshot.h"
#include "kernel/stats.h"
#include "undo/held.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum { SCRUBBED_STACK_BYTES = 8192 };

typedef TWC_ARRAY(unsigned char) byte_string;

/* Everything that an execution leaves behind. */
typedef struct {
    twc_snapshot *memory;
    twc_word stream;
    byte_string sends, effects;
} outcome;

/* Static, because a handler may be left by a jump. */
static outcome before, first, latest;
static byte_string payload;
static twc_pool pool;

static void append(byte_string *string, const void *bytes, size_t size)
{
    if (!size)
        return;
    string->items = twc_reserve(string->items, &string->capacity, string->count + size, 1);
    memcpy(string->items + string->count, bytes, size);
    string->count += size;
}

static bool same_bytes(const byte_string *a, const void *bytes, size_t size)
{
    return a->count == size && (!size || !memcmp(a->items, bytes, size));
}

static void capture(outcome *into, const twc_lp *lp)
{
    twc_snapshot_free(&pool, into->memory);
    into->memory = twc_snapshot_take(&pool, lp);
    into->stream = lp->context.stream;
    into->sends.count = into->effects.count = 0;
    for (size_t i = 0; i < twc_call.sent.count; i++)
        append(&into->sends, twc_call.sent.items[i], twc_message_bytes(twc_call.sent.items[i]));
    append(&into->effects, twc_thread.held_base, twc_held_size());
}

static __attribute__((format(printf, 1, 2))) bool fail(const char *format, ...)
{
    char what[1200];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(what, sizeof what, format, arguments);
    va_end(arguments);
    twc_say("error", "verify: %s: %s", twc_where().text, what);
    twc_stats.ending = TWC_FAILED;
    return false;
}

/* `claim` says what it means if they differ. */
static bool check_same(const outcome *a, const outcome *b, const char *claim)
{
    const twc_snapshot *x = a->memory, *y = b->memory;
    if (memcmp(x->contents, y->contents, x->state_bytes) != 0) {
        size_t at = 0;
        while (x->contents[at] == y->contents[at])
            at++;
        return fail("%s: byte %zu of the state differs", claim, at);
    }
    if (x->heap_bytes != y->heap_bytes ||
        memcmp(x->contents + x->state_bytes, y->contents + y->state_bytes, x->heap_bytes) != 0)
        return fail("%s: the LP's heap differs", claim);
    if (a->stream != b->stream)
        return fail("%s: the random stream differs", claim);
    if (!same_bytes(&a->sends, b->sends.items, b->sends.count))
        return fail("%s: the events sent differ", claim);
    if (!same_bytes(&a->effects, b->effects.items, b->effects.count))
        return fail("%s: the output differs", claim);
    return true;
}

/* Padding copied from a handler's locals must be the same on every execution. */
static __attribute__((noinline, no_sanitize("address"))) void scrub_stack(void)
{
    unsigned char below[SCRUBBED_STACK_BYTES];
    explicit_bzero(below, sizeof below);
}

static void execute(twc_variant variant, twc_lp *lp, const twc_message *message, sigjmp_buf *escape)
{
    scrub_stack();
    twc_call.escape = escape;
    twc_invoke(variant, lp, message);
    twc_call.escape = NULL;
}

static void undo_by_log(twc_lp *lp)
{
    twc_discard_call();
    twc_log_undo(twc_thread.log_base, twc_log_count());
    twc_thread.log_top = twc_thread.log_base;
    lp->context.stream = before.stream;
}

static bool undo(twc_variant variant, twc_lp *lp, const twc_message *message)
{
    size_t bits_left = 0;
    if (variant == TWC_FORWARD) {
        twc_invoke(TWC_REVERSE, lp, message);
        bits_left = twc_tape_bit_count();
        twc_discard_call();
        twc_thread.log_top = twc_thread.log_base;
    } else {
        undo_by_log(lp);
    }
    twc_stats.counters.rollbacks++;
    twc_stats.counters.rolled_back++;
    twc_stats.counters.processed++;
    if (bits_left)
        return fail("the reverse handler left %zu bits on the tape", bits_left);
    capture(&latest, lp);
    return check_same(&before, &latest,
                      variant == TWC_FORWARD ? "the reverse handler did not undo the event"
                                             : "undoing the log did not undo the event");
}

/* Leaves the event done. */
static bool check_variant(twc_variant variant, twc_lp *lp, const twc_message *message,
                          sigjmp_buf *escape)
{
    execute(variant, lp, message, escape);
    if (!same_bytes(&payload, message->payload, message->size))
        return fail("the handler wrote to the incoming payload");
    capture(&first, lp);
    if (!undo(variant, lp, message))
        return false;
    execute(variant, lp, message, escape);
    capture(&latest, lp);
    return check_same(&first, &latest, "the handler is not deterministic");
}

static void commit(twc_message *message)
{
    twc_thread.log_top = twc_thread.log_base;
    twc_tape_clear();
    twc_thread.held_top = twc_thread.held_base;
    twc_leave_handlers();
    twc_thread.effects = TWC_PERFORM;
    twc_call.message = message; /* for twc_now in a commit action */
    if (latest.effects.count)
        twc_output_check(twc_held_perform(latest.effects.items, latest.effects.count));
    for (size_t i = 0; i < twc_call.sent.count; i++)
        twc_note_event_sent(twc_call.sent.items[i]);
    twc_sequential_conclude(message);
}

static __attribute__((noinline)) void check_event(twc_lp *lp, twc_message *message,
                                                  sigjmp_buf *escape)
{
    twc_variant variant = twc_model.watch ? TWC_WATCHED : TWC_LOGGED;
    if (!check_variant(variant, lp, message, escape))
        return;
    if (variant == TWC_LOGGED && twc_kind_of(lp)->event[TWC_FORWARD] &&
        !(undo(variant, lp, message) && check_variant(TWC_FORWARD, lp, message, escape)))
        return;
    commit(message);
}

static void recover(twc_lp *lp, twc_message *message, twc_hindrance hindrance)
{
    undo_by_log(lp);
    twc_queue_push(&twc_sequential.queue, twc_entry_of(message));
    if (hindrance.kind == TWC_FAULT || hindrance.kind == TWC_OVERSIZE) {
        twc_run_sequentially((twc_stint){.events = 1});
    } else if (twc_is_beyond_speculation(hindrance.kind)) {
        fail("%s", twc_describe(hindrance).text);
    } else {
        twc_raise_watch(hindrance.kind);
        twc_watch_reset(twc_model.watch == TWC_WATCH_EVERYTHING);
    }
}

static void verify_event(twc_message *message)
{
    twc_lp *lp = &twc_model.lps[message->to];
    twc_note_event_run(message);
    capture(&before, lp);
    payload.count = 0;
    append(&payload, message->payload, message->size);
    twc_thread.effects = TWC_HOLD;
    twc_thread.logs_owned = true;
    twc_thread.obstacle = twc_abandon;
    sigjmp_buf escape;
    if (sigsetjmp(escape, 0))
        recover(lp, message, twc_call.hindrance);
    else
        check_event(lp, message, &escape);
    twc_leave_handlers();
    twc_sequential_prepare();
}

static void note_and_keep(twc_entry entry, void *queue)
{
    twc_note_event_sent(entry.message);
    twc_queue_push(queue, entry);
}

void twc_verify(void)
{
    twc_queue_drain(&twc_sequential.queue, note_and_keep, &twc_sequential.queue);
    twc_watch_reset(twc_model.watch == TWC_WATCH_EVERYTHING);
    for (const twc_entry *next = NULL; (next = twc_sequential_next());) {
        twc_message *message = next->message;
        twc_queue_pop(&twc_sequential.queue, next);
        verify_event(message);
        twc_show_progress(twc_stats.end_time, twc_stats.counters.committed, 0);
    }
    if (twc_stats.ending == TWC_FAILED)
        return;
    twc_list_events_never_run();
    if (!twc_options.quiet)
        twc_say("verify", "every event was undone and redone exactly");
}
