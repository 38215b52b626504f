#include "kernel/output.h"

#include "kernel/call.h"
#include "kernel/cluster.h"
#include "undo/held.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdio.h>

static twc_queue parcels;
static atomic_int first_error;

twc_message *twc_parcel_pack(twc_pool *pool, const twc_message *message)
{
    size_t offset = twc_parcel_offset(message), size = twc_held_size();
    twc_message *parcel = twc_pool_take(pool, offset + size);
    memcpy(parcel, message, twc_message_bytes(message));
    parcel->note = size;
    memcpy(twc_parcel_effects(parcel), twc_thread.held_base, size);
    twc_thread.held_top = twc_thread.held_base;
    return parcel;
}

void twc_parcel_perform(twc_pool *pool, twc_message *parcel)
{
    twc_call.message = parcel; /* for twc_now in a commit action */
    twc_output_check(twc_held_perform(twc_parcel_effects(parcel), parcel->note));
    twc_call.message = NULL;
    twc_pool_give(pool, parcel, twc_parcel_bytes(parcel));
}

void twc_output_accept(twc_message *parcel)
{
    twc_queue_push(&parcels, twc_entry_of(parcel));
}

void twc_output_perform_below(twc_pool *pool, const twc_key *bound)
{
    if (!parcels.count)
        return;
    twc_effects effects = twc_thread.effects;
    twc_thread.effects = TWC_PERFORM;
    twc_leave_handlers();
    twc_show_status("");
    const twc_entry *first = NULL;
    while ((first = twc_queue_first(&parcels)) && twc_is_below(first->message, bound)) {
        twc_message *parcel = first->message;
        twc_queue_pop(&parcels, first);
        if (twc_cluster)
            twc_cluster->perform(pool, parcel);
        else
            twc_parcel_perform(pool, parcel);
    }
    twc_thread.effects = effects;
}

void twc_output_check(int error)
{
    if (error && !twc_output_failed())
        first_error = error;
}

bool twc_output_failed(void)
{
    return atomic_load_explicit(&first_error, memory_order_relaxed);
}

bool twc_output_is_lost(void)
{
    if (ferror(stdout))
        twc_output_check(errno ? errno : EIO);
    return twc_output_failed();
}

bool twc_output_close(void)
{
    twc_queue_close(&parcels);
    if (fflush(NULL) != 0)
        twc_output_check(errno);
    if (twc_output_is_lost())
        twc_say("error", "cannot write the model's output: %s", strerror(first_error));
    return !twc_output_failed();
}
