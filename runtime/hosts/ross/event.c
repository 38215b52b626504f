/* The forward and reverse handlers that ROSS calls.
 *
 * An event that turns out to need more vigilance runs to its end, is taken back through ROSS, which
 * cancels its sends, and runs again. Events that ran before then may have read globals unseen. They
 * are safe unless an earlier event writes one, so until the run has passed them all, each event
 * first rolls back whatever lies after it. */
#include "hosts/ross/glue.h"
#include "undo/libc/wrappers.h"
#include "undo/owned.h"
#include "undo/watch.h"

twc_glue_state twc_glue;
const void *twc_ross_counted_stream;

static double unwatched_until = -1;
static twc_glued_lp *lp_being_reversed;
static size_t lps_with_freed_blocks;

/* Draws from the LP's first stream are reversed, not logged. All that takes is their count before
 * the event, which is kept in a spare word of the event. */
static inline unsigned long *draws_before(void *message)
{
    return (unsigned long *)((char *)message + twc_glue.engine.spare_word_offset);
}

static inline void begin_event(twc_glued_lp *lp, void *message)
{
    *draws_before(message) = *lp->stream;
    twc_ross_counted_stream = lp->stream;
    twc_thread.lp = &lp->context;
}

void twc_check_outgoing(const twc_glued_lp *lp)
{
    const twc_ross_engine *engine = &twc_glue.engine;
    twc_deque *outgoing = &twc_glue.outgoing;
    for (char **event = (char **)outgoing->oldest; event != (char **)outgoing->top; event++)
        if (twc_holds_owned_pointer(*event + engine->event_size, engine->message_size) &&
            engine->receiver(*event) != lp->fields.gid)
            twc_ross_note_other_lps();
    twc_deque_clear(outgoing);
}

static void end_event(twc_glued_lp *lp, const void *message)
{
    twc_check_outgoing(lp);
    twc_word position = lp->context.stream;
    if (position != lp->position) {
        lp->context.stream = lp->position;
        twc_log(&lp->context.stream, sizeof position);
        lp->position = lp->context.stream = position;
    }
    twc_keep_record(lp->history, message, &twc_glue.actions);
    if (!twc_glue.handles_commits)
        twc_take_over_commits();
    twc_thread.lp = NULL;
    twc_glue.needs_care = twc_glue.wanted_vigilance > TWC_LOGGING || lps_with_freed_blocks > 0;
}

void twc_glue_reverse(void *state, void *bits, void *message, void *engine_lp)
{
    (void)state;
    twc_glued_lp *lp = lp_being_reversed = twc_glued(engine_lp);
    twc_undo_record(lp->history, message);
    lp->position = lp->context.stream;
    twc_glue.engine.undraw(lp->stream, *draws_before(message));
    *(uint32_t *)bits = 0;
}

void twc_queue_free(twc_glued_lp *lp, void *block)
{
    lps_with_freed_blocks += twc_deque_size(&lp->freed) == 0;
    *(void **)twc_deque_push(&lp->freed, sizeof block) = block;
    twc_glue.needs_care = true;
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
    lps_with_freed_blocks--;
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
    for (;; twc_glue.engine.take_back_event()) {
        apply_vigilance();
        begin_event(lp, message);
        if (twc_deque_size(&lp->freed) > 0)
            free_queued_blocks(lp);
        uint32_t local_bits = *bits;
        if (twc_glue.vigilance == TWC_LOGGING)
            lp->type->logged(state, &local_bits, message, engine_lp);
        else
            run_watched(lp, state, &local_bits, message, engine_lp);
        *bits = local_bits;
        end_event(lp, message);
        if (twc_glue.vigilance == twc_glue.wanted_vigilance)
            return;
    }
}

__attribute__((noinline)) static void end_with_care(void *bits)
{
    twc_glued_lp *lp = twc_running_lp();
    void *message = twc_running_message();
    end_event(lp, message);
    if (twc_glue.vigilance != twc_glue.wanted_vigilance) {
        twc_glue.engine.take_back_event();
        forward_with_care(*(void **)lp->fields.state, bits, message, lp->fields.lp);
    }
}

/* The handler gets a copy of the bit-field on the stack, where writes cost nothing. ROSS clears the
 * real one before each run. */
void twc_glue_forward(void *state, void *bits, void *message, void *engine_lp)
{
    if (TWC_UNLIKELY(twc_glue.needs_care)) {
        forward_with_care(state, bits, message, engine_lp);
        return;
    }
    twc_glued_lp *lp = twc_glued(engine_lp);
    begin_event(lp, message);
    uint32_t local_bits = 0;
    lp->handler(state, &local_bits, message, engine_lp);
    *(uint32_t *)bits = local_bits;
    lp = twc_running_lp();
    if (twc_glue.needs_care || twc_thread.log_top != twc_thread.log_base ||
        twc_thread.held_top != twc_thread.held_base || lp->context.stream != lp->position)
        end_with_care(bits);
    else
        twc_thread.lp = NULL;
}

/* Nothing is undone, but rand() must still draw from the LP's stream. */
void twc_glue_forward_plainly(void *state, void *bits, void *message, void *engine_lp)
{
    twc_glued_lp *lp = twc_glued(engine_lp);
    twc_thread.lp = &lp->context;
    twc_ross_counted_stream = lp->stream;
    lp->handler(state, bits, message, engine_lp);
    twc_thread.lp = NULL;
}
