/* The call of a handler: what the model API acts on. Sends gather here until the handler returns,
 * so a handler that is abandoned has sent nothing. */
#ifndef TWC_KERNEL_CALL_H
#define TWC_KERNEL_CALL_H

#include "kernel/model.h"
#include "kernel/queue.h"
#include "undo/watch.h"

#include <setjmp.h>

typedef struct {
    twc_obstacle kind;
    const char *site, *detail; /* either may be null */
} twc_hindrance;

typedef struct {
    const twc_message *message; /* init and finish get a stand-in of age 0 */
    twc_pool *pool;             /* for sends; null where there may be none */
    twc_id quick_limit;         /* the LP count while sends are simply kept, and otherwise 0 */
    TWC_ARRAY(twc_message *) sent;
    sigjmp_buf *volatile escape; /* set while a handler runs that may be abandoned */
    twc_hindrance hindrance;     /* why it was */
    bool voted, stopped;
} twc_call_context;

extern __thread twc_call_context twc_call __attribute__((tls_model("local-exec")));

static inline void twc_message_free(twc_pool *pool, twc_message *message)
{
    twc_pool_give(pool, message, twc_message_bytes(message));
}

/* For hosts whose times are absolute. */
void twc_send_at(twc_id to, twc_time time, int type, const void *data, size_t size);
/* The calling LP is content for the run to end. It stays so, unless this event is undone. */
void twc_vote(void);

/* The obstacle handler for speculative events. */
_Noreturn void twc_abandon(twc_obstacle kind, const char *site, const char *detail);
/* Frees what the handler sent, and forgets its effects, its tape and its vote. Leaves its log. */
void twc_discard_call(void);

static inline void twc_invoke(twc_variant variant, twc_lp *lp, const twc_message *message)
{
    twc_event event = {message->time, message->from, message->to,
                       message->type, message->size, message->payload};
    twc_call.message = message;
    twc_thread.lp = &lp->context;
    twc_thread.variant = variant;
    if (variant == TWC_WATCHED)
        twc_watch_begin(lp->state, twc_kind_of(lp)->type.state_size, &event, sizeof event,
                        message->payload, message->size);
    twc_kind_of(lp)->event[variant](lp->state, &event);
    if (variant == TWC_WATCHED)
        twc_watch_end();
}

/* The variant for when a checkpoint covers the LP, or nothing has to. */
static inline twc_variant twc_unlogged_variant(void)
{
    return twc_model.watch == TWC_WATCH_NOTHING ? TWC_GUARDED : TWC_WATCHED;
}

/* Call before any model code runs outside a handler. */
static inline void twc_leave_handlers(void)
{
    twc_thread.lp = NULL;
    twc_thread.variant = TWC_PLAIN;
    twc_call.message = NULL;
    twc_call.quick_limit = 0;
}

/* Call before running handlers whose sends count. */
static inline void twc_allow_sends(twc_pool *pool)
{
    twc_call.pool = pool;
    twc_call.quick_limit = twc_model.lp_count;
}

/* Pops what twc_queue_first returned, and starts the three dependent loads of the events to come:
 * message, LP, state. */
static inline __attribute__((always_inline)) void twc_pop_and_prefetch(twc_queue *queue,
                                                                       const twc_entry *first)
{
    enum { LP_AHEAD = 12, STATE_AHEAD = 5 };
    if (first == queue->next) {
        __builtin_prefetch(first[TWC_QUEUE_LOOKAHEAD].message, 1);
        __builtin_prefetch(&twc_model.lps[first[LP_AHEAD].message->to], 1);
        __builtin_prefetch(twc_model.lps[first[STATE_AHEAD].message->to].state, 1);
    }
    twc_queue_pop(queue, first);
}

#endif
