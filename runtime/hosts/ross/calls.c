/* What the wrappers of ROSS's functions report, and which memory is the engine's. */
#include "hosts/ross/glue.h"
#include "undo/libc/wrappers.h"

#include <errno.h>

int twc_ross_is_undoable(void)
{
    return twc_is_speculating();
}

static bool is_own_stream(const void *stream)
{
    const twc_ross_engine *engine = &twc_glue.engine;
    return (uintptr_t)stream - (uintptr_t)twc_running_lp()->stream <
           engine->streams_per_lp * engine->stream_size;
}

/* Any other stream is model memory like any other: in the state, say, or shared. */
void twc_ross_before_draw(void *stream, const char *site)
{
    if (!twc_is_speculating())
        return;
    if (is_own_stream(stream) && !twc_ross_flags.audit) {
        twc_log(stream, twc_glue.engine.stream_size);
    } else {
        twc_thread.site = site;
        twc_before_write(stream, twc_glue.engine.stream_size);
    }
}

void twc_ross_note_outgoing(const void *event)
{
    if (!twc_is_instrumented())
        return;
    *(const void **)twc_deque_push(&twc_glue.outgoing, sizeof event) = event;
    twc_glue.needs_care = true;
}

/* ROSS throws away what an undone event sent, so those bytes need no logging. */
twc_foreign_kind twc_glue_kind_of(uintptr_t address)
{
    const twc_ross_engine *engine = &twc_glue.engine;
    if (address - (uintptr_t)twc_running_message() < engine->message_size)
        return TWC_PRIVATE_MEMORY;
    const uintptr_t *oldest = (const uintptr_t *)twc_glue.outgoing.oldest;
    for (const uintptr_t *event = (const uintptr_t *)twc_glue.outgoing.top; event != oldest;)
        if (address - *--event < engine->event_size + engine->message_size)
            return TWC_TRANSIENT_MEMORY;
    /* An audit runs in timestamp order, where sharing is harmless. */
    return twc_ross_flags.audit && address != (uintptr_t)&errno ? TWC_PRIVATE_MEMORY
                                                                : TWC_COMMON_MEMORY;
}

void twc_ross_note_other_lps(void)
{
    if (twc_is_instrumented() && !twc_ross_flags.audit)
        twc_raise_vigilance(TWC_WATCHING_ALL);
}

void twc_ross_on_rollback(void (*undo)(void *argument), void *argument)
{
    if (!twc_is_speculating())
        return;
    twc_undo_action action = {.undo = undo, .argument = argument};
    *(twc_undo_action *)twc_deque_push(&twc_glue.actions, sizeof action) = action;
    twc_glue.needs_care = true;
}

void twc_ross_before_type_change(const char *site)
{
    if (twc_glue.lps)
        twc_glue_fail("%s: an LP's type cannot change once tw_run has begun", site);
}

void twc_ross_before_abort(void)
{
    twc_meet_obstacle(TWC_FAULT, NULL, "called MPI_Abort");
}

void *twc_ross_allocate(size_t size, size_t count)
{
    bool uses_lp_heap = twc_thread.lp && twc_thread.uses_lp_heap;
    return uses_lp_heap && size > 0 && count > 0 ? twc_libc_calloc(count, size) : NULL;
}
