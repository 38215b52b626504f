#include "kernel/call.h"

#include "kernel/fault.h"
#include "kernel/watchdog.h"
#include "undo/access.h"
#include "undo/held.h"
#include "undo/owned.h"

#include <inttypes.h>
#include <stdatomic.h>

__thread twc_call_context twc_call;

void twc_abandon(twc_obstacle kind, const char *site, const char *detail)
{
    sigjmp_buf *escape = twc_call.escape;
    if (!escape)
        twc_fail_replay();
    twc_call.escape = NULL;
    twc_call.hindrance = (twc_hindrance){kind, site, detail};
    siglongjmp(*escape, 1);
}

void twc_discard_call(void)
{
    for (size_t i = 0; i < twc_call.sent.count; i++)
        twc_message_free(twc_call.pool, twc_call.sent.items[i]);
    twc_call.sent.count = 0;
    twc_call.voted = twc_thread.busy = false;
    twc_thread.held_top = twc_thread.held_base;
    twc_tape_clear();
}

static twc_lp *calling_lp(void)
{
    return (twc_lp *)twc_thread.lp;
}

static __attribute__((cold)) _Noreturn void refuse_send(twc_id to, twc_time delay, const void *data,
                                                        size_t size)
{
    if (!twc_thread.lp || !twc_call.message)
        twc_die(TWC_EXIT_FAILURE, "an event was sent from outside a handler; send it from init");
    if (!twc_call.pool)
        twc_model_error("sent an event after the run had ended");
    if (to >= twc_model.lp_count)
        twc_model_error("sent an event to a bad destination, LP %" PRIu64 " (there are %" PRIu32
                        " LPs)",
                        to, twc_model.lp_count);
    if (isnan(delay))
        twc_model_error("sent an event with a NaN delay");
    if (delay < 0)
        twc_model_error("sent an event with a negative delay, %g", delay);
    if (!data)
        twc_model_error("sent %zu bytes of payload from a null pointer", size);
    twc_model_error("sent %zu bytes of payload; the limit is %d", size, TWC_MAX_PAYLOAD);
}

static inline void check_send(twc_id to, twc_time delay, const void *data, size_t size)
{
    if (TWC_UNLIKELY(!twc_thread.lp || !twc_call.message || !twc_call.pool ||
                     to >= twc_model.lp_count || !(delay >= 0) ||
                     (size && (!data || size > TWC_MAX_PAYLOAD))))
        refuse_send(to, delay, data, size);
}

static inline void copy_bytes(unsigned char *into, const unsigned char *from, size_t size)
{
    /* Two moves that may overlap cover any size from one of them to both. */
    if (size - 8 <= 8) {
        memcpy(into, from, 8);
        memcpy(into + size - 8, from + size - 8, 8);
    } else if (size - 4 < 4) {
        memcpy(into, from, 4);
        memcpy(into + size - 4, from + size - 4, 4);
    } else {
        memcpy(into, from, size);
    }
}

static __attribute__((noinline)) void copy_payload(twc_message *message, const void *data,
                                                   size_t size)
{
    if (TWC_UNLIKELY(twc_thread.variant == TWC_WATCHED))
        twc_before_read(data, size);
    copy_bytes(message->payload, data, size);
    /* Whatever looks like a pointer to LP memory counts as one: a false alarm costs only speed. */
    if (twc_thread.uses_lp_heap && size >= sizeof(void *) && message->to != message->from &&
        twc_model.watch != TWC_WATCH_EVERYTHING && twc_holds_owned_pointer(data, size))
        twc_thread.obstacle(TWC_POINTER_ESCAPE, NULL, NULL);
}

static inline void address(twc_message *message, twc_id to, twc_time time, int priority,
                           uint32_t age, int type, size_t size)
{
    const twc_lp *lp = calling_lp();
    message->time = time;
    message->priority = priority;
    message->age = age;
    message->count = lp->sends + twc_call.sent.count;
    message->from = lp->context.id;
    message->to = (uint32_t)to;
    message->type = type;
    message->size = (uint32_t)size;
    message->note = TWC_PENDING;
}

static inline void set_busy(bool busy)
{
    atomic_signal_fence(memory_order_seq_cst);
    twc_thread.busy = busy;
    atomic_signal_fence(memory_order_seq_cst);
}

static void send(twc_id to, twc_time time, int priority, uint32_t age, int type, const void *data,
                 size_t size)
{
    if (twc_thread.effects == TWC_DROP)
        return;
    if (twc_call.escape && (twc_watchdog_is_impatient() || size > twc_speculation_limit))
        twc_abandon(TWC_OVERSIZE, NULL, NULL);
    set_busy(true);
    twc_message *message = twc_pool_take(twc_call.pool, sizeof *message + size);
    address(message, to, time, priority, age, type, size);
    TWC_APPEND(twc_call.sent) = message;
    set_busy(false);
    if (size)
        copy_payload(message, data, size);
}

static __attribute__((noinline)) void send_with_every_check(twc_id to, twc_time delay, int type,
                                                            const void *data, size_t size)
{
    check_send(to, delay, data, size);
    const twc_message *cause = twc_call.message;
    twc_time time = cause->time + delay;
    bool instant = time == cause->time;
    send(to, time, instant ? cause->priority : 0, instant ? cause->age + 1 : 1, type, data, size);
}

/* The usual send, later in time and one cache line long, calls nothing and so saves no registers.
 */
void twc_send(twc_id to, twc_time delay, int type, const void *data, size_t size)
{
    twc_pool *pool = twc_call.pool;
    if (TWC_UNLIKELY(to >= twc_call.quick_limit || !twc_thread.lp ||
                     (size && (size > TWC_LINE - sizeof(twc_message) || !data)) ||
                     !pool->classes[0].free || twc_call.sent.count == twc_call.sent.capacity ||
                     !(twc_call.message->time + delay > twc_call.message->time))) {
        send_with_every_check(to, delay, type, data, size);
        return;
    }
    twc_time time = twc_call.message->time + delay;
    set_busy(true);
    twc_message *message = twc_pool_pop(pool, 0);
    address(message, to, time, 0, 1, type, size);
    twc_call.sent.items[twc_call.sent.count++] = message;
    set_busy(false);
    if (size)
        copy_payload(message, data, size);
}

void twc_send_priority(twc_id to, twc_time delay, int priority, int type, const void *data,
                       size_t size)
{
    check_send(to, delay, data, size);
    const twc_message *cause = twc_call.message;
    twc_time time = cause->time + delay;
    bool instant = time == cause->time && cause->age;
    if (instant && priority < cause->priority)
        twc_model_error("sent an instant event with priority %d, below the current priority %d",
                        priority, cause->priority);
    send(to, time, priority, instant ? cause->age + 1 : 1, type, data, size);
}

void twc_send_at(twc_id to, twc_time time, int type, const void *data, size_t size)
{
    const twc_message *cause = twc_call.message;
    check_send(to, time - twc_now(), data, size);
    if (time != cause->time || !cause->age) {
        send(to, time + 0.0, 0, 1, type, data, size); /* the sum turns -0.0 into 0.0 */
        return;
    }
    send(to, cause->time, cause->priority, cause->age + 1, type, data, size);
    /* By its content it might come before its own cause; then it waits for a further round. */
    if (twc_thread.effects != TWC_DROP) {
        twc_message *message = twc_call.sent.items[twc_call.sent.count - 1];
        message->priority += twc_compare_content(message, cause) < 0;
    }
}

void twc_stop(void)
{
    if (!twc_thread.lp)
        twc_die(TWC_EXIT_FAILURE, "twc_stop was called outside a handler");
    /* Like a fault, it counts only once the event is certain, and the sequential kernel sees to it.
     */
    if (twc_call.escape)
        twc_abandon(TWC_FAULT, NULL, NULL);
    twc_call.stopped = true;
}

void twc_vote(void)
{
    twc_call.voted = twc_thread.effects != TWC_DROP;
}

twc_time twc_now(void)
{
    return twc_call.message ? twc_call.message->time : 0;
}

twc_id twc_self(void)
{
    if (TWC_UNLIKELY(!twc_thread.lp))
        twc_die(TWC_EXIT_FAILURE, "twc_self was called outside a handler");
    return twc_thread.lp->id;
}
