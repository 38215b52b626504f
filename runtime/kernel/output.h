/* Held effects on their way out.
 *
 * An event's effects are packed behind a copy of its message, which gives them their place in the
 * order. On commit the parcel is mailed to the process's first worker, which performs all that lie
 * below the previous round's GVT, since by then every one of those has arrived. Other ranks pass
 * theirs on to rank 0, which therefore waits one round more. */
#ifndef TWC_KERNEL_OUTPUT_H
#define TWC_KERNEL_OUTPUT_H

#include "kernel/message.h"
#include "kernel/pool.h"

/* A parcel's `note` is the size of its effects. */
static inline size_t twc_parcel_offset(const twc_message *message)
{
    return (twc_message_bytes(message) + 7) & ~(size_t)7;
}

static inline void *twc_parcel_effects(twc_message *parcel)
{
    return (unsigned char *)parcel + twc_parcel_offset(parcel);
}

static inline size_t twc_parcel_bytes(const twc_message *parcel)
{
    return twc_parcel_offset(parcel) + parcel->note;
}

/* Takes the effects that the calling thread holds. */
twc_message *twc_parcel_pack(twc_pool *pool, const twc_message *message);
/* And frees it. */
void twc_parcel_perform(twc_pool *pool, twc_message *parcel);

void twc_output_accept(twc_message *parcel);
void twc_output_perform_below(twc_pool *pool, const twc_key *bound);

/* Notes an errno from writing output, if it is not 0. */
void twc_output_check(int error);
/* Whether a write has failed. Any thread may ask. */
bool twc_output_failed(void);
/* The same, with a look at stdout for what handlers wrote directly. */
bool twc_output_is_lost(void);
/* Flushes all streams. Returns false, with a message, if any output was lost. */
bool twc_output_close(void);

#endif
