/* The forward and reverse handlers that ROSS calls.
 *
 * An event that turns out to need more vigilance runs to its end, is taken back through ROSS, which
 * cancels its sends, and runs again. Events that ran before then may have read globals unseen. They
 * are safe unless an earlier event writes one, so until the run has passed them all, each event
 * first rolls back whatever lies after it. */
#include "hosts/ross/glue.h"
#include "undo/libc/wrappers.h"
#include "undo/watch.h"

twc_glue_state twc_glue;
const void *twc_ross_saved_stream;

static double unwatched_until = -1;
static twc_glued_lp *lp_being_reversed;

static inline void copy_stream(void *to, const void *from)
{
    if (TWC_UNLIKELY(twc_glue.engine.stream_size != TWC_USUAL_STREAM_SIZE))
        memcpy(to, from, twc_glue.engine.stream_size);
    else
        memcpy(to, from, TWC_USUAL_STREAM_SIZE);
}

static inline void begin_event(twc_glued_lp *lp, const void *message)
{
    twc_record *record = twc_deque_push(&lp->history->records, sizeof *record);
    record->message = message;
    record->extras_size = 0;
    record->position = lp->context.stream;
    copy_stream(record->stream, lp->stream);
    twc_ross_saved_stream = lp->stream;
    twc_glue.message = message;
    twc_thread.lp = &lp->context;
}

static void end_event(twc_glued_lp *lp)
{
    twc_thread.lp = NULL;
    twc_keep_extras(lp->history, &lp->context, &twc_glue.actions);
    twc_deque_clear(&twc_glue.outgoing);
}

void twc_glue_reverse(void *state, void *bits, void *message, void *engine_lp)
{
    (void)state;
    twc_glued_lp *lp = twc_glued(engine_lp);
    const twc_record *record = twc_newest_record(lp->history);
    if (twc_deque_size(&lp->history->records) == 0 || record->message != message)
        twc_glue_fail("ROSS reverses an event of LP %" PRIu64 " out of turn", lp->fields.gid);
    lp->history->records.top -= sizeof *record;
    lp_being_reversed = lp;
    if (record->extras_size > 0)
        twc_undo_extras(lp->history, record->extras_size);
    lp->context.stream = record->position;
    copy_stream(lp->stream, record->stream);
    *(uint32_t *)bits = 0;
}

void twc_queue_free(twc_glued_lp *lp, void *block)
{
    *(void **)twc_deque_push(&lp->freed, sizeof block) = block;
    lp->handler = NULL;
}

static void queue_free_again(void *block)
{
    twc_queue_free(lp_being_reversed, block);
}

/* A commit handler cannot change the heap, since later events have logged its bookkeeping. So its
 * frees become part of the LP's next event, and are queued again if that is undone. */
static void free_queued_blocks(twc_glued_lp *lp)
{
    for (void **block = (void **)lp->freed.oldest; block != (void **)lp->freed.top; block++) {
        twc_libc_free(*block);
        twc_ross_on_rollback(queue_free_again, *block);
    }
    twc_deque_clear(&lp->freed);
}

void twc_raise_vigilance(twc_vigilance wanted)
{
    if (wanted > twc_glue.wanted_vigilance)
        twc_glue.wanted_vigilance = wanted;
    twc_glue.needs_care = true;
}

static void apply_vigilance(void)
{
    if (twc_glue.vigilance != twc_glue.wanted_vigilance) {
        twc_glue.vigilance = twc_glue.wanted_vigilance;
        twc_thread.variant = TWC_WATCHED;
        twc_watch_shadows_owned = twc_glue.vigilance == TWC_WATCHING_ALL;
        unwatched_until = twc_glue.engine.latest();
    }
    if (twc_glue.vigilance > TWC_LOGGING && twc_glue.engine.now() <= unwatched_until)
        twc_glue.engine.roll_back_later_events();
    twc_glue.needs_care = twc_glue.vigilance > TWC_LOGGING;
}

static inline bool holds_owned_pointer(const void *message)
{
    const unsigned char *word = message;
    for (size_t left = twc_glue.engine.message_size / sizeof(void *); left > 0; left--) {
        void *pointer;
        memcpy(&pointer, word + (left - 1) * sizeof pointer, sizeof pointer);
        if (twc_is_owned(pointer))
            return true;
    }
    return false;
}

static void run_watched(twc_glued_lp *lp, void *state, uint32_t *bits, void *message,
                        void *engine_lp)
{
    twc_watch_begin(state, lp->type->model.state_size, NULL, 0, message,
                    twc_glue.engine.message_size);
    if (lp->type->audited)
        twc_audit_event(lp, state, bits, message, engine_lp);
    else
        lp->type->watched(state, bits, message, engine_lp);
    twc_watch_end();
}

__attribute__((noinline)) static void forward_with_care(void *state, uint32_t *bits, void *message,
                                                        void *engine_lp)
{
    twc_glued_lp *lp = twc_glued(engine_lp);
    twc_ross_flush();
    if (!twc_ross_flags.audit && twc_glue.wanted_vigilance < TWC_WATCHING_ALL &&
        holds_owned_pointer(message) &&
        twc_glue.engine.sender(twc_event_of(message)) != lp->fields.gid)
        twc_raise_vigilance(TWC_WATCHING_ALL);
    for (;; twc_glue.engine.take_back_event()) {
        apply_vigilance();
        begin_event(lp, message);
        if (twc_deque_size(&lp->freed) > 0)
            free_queued_blocks(lp);
        lp->handler = lp->type->logged;
        uint32_t local_bits = *bits;
        if (twc_glue.vigilance == TWC_LOGGING)
            lp->type->logged(state, &local_bits, message, engine_lp);
        else
            run_watched(lp, state, &local_bits, message, engine_lp);
        *bits = local_bits;
        end_event(lp);
        if (twc_glue.vigilance == twc_glue.wanted_vigilance)
            return;
    }
}

__attribute__((noinline)) static void end_with_care(void *bits)
{
    twc_glued_lp *lp = twc_running_lp();
    end_event(lp);
    if (twc_glue.vigilance == twc_glue.wanted_vigilance) {
        twc_glue.needs_care = false;
        return;
    }
    twc_glue.engine.take_back_event();
    forward_with_care(*(void **)lp->fields.state, bits, (void *)twc_glue.message, lp->fields.lp);
}

/* The handler gets a copy of the bit-field on the stack, where writes cost nothing. ROSS clears the
 * real one before each run. */
void twc_glue_forward(void *state, void *bits, void *message, void *engine_lp)
{
    twc_glued_lp *lp = twc_glued(engine_lp);
    if (TWC_UNLIKELY(twc_glue.needs_care || !lp->handler || holds_owned_pointer(message))) {
        forward_with_care(state, bits, message, engine_lp);
        return;
    }
    begin_event(lp, message);
    uint32_t local_bits = 0;
    lp->handler(state, &local_bits, message, engine_lp);
    *(uint32_t *)bits = local_bits;
    if (twc_glue.needs_care || twc_thread.log_top != twc_thread.log_base ||
        twc_thread.held_top != twc_thread.held_base)
        end_with_care(bits);
    else
        twc_thread.lp = NULL;
}

/* Nothing is undone, but rand() must still draw from the LP's stream. */
void twc_glue_forward_plainly(void *state, void *bits, void *message, void *engine_lp)
{
    twc_glued_lp *lp = twc_glued(engine_lp);
    twc_thread.lp = &lp->context;
    twc_ross_saved_stream = lp->stream;
    lp->handler(state, bits, message, engine_lp);
    twc_thread.lp = NULL;
}
