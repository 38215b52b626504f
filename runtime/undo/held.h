/* Held effects: output, deferred sums and frees, and commit actions. An event under TWC_HOLD leaves
 * them as self-contained bytes in [held_base, held_top), a multiple of 8 long and free of
 * uninitialised padding. The host keeps a copy, aligned to 8, and performs it in event order. */
#ifndef TWC_UNDO_HELD_H
#define TWC_UNDO_HELD_H

#include "undo/thread.h"

static inline size_t twc_held_size(void)
{
    return (size_t)(twc_thread.held_top - twc_thread.held_base);
}

/* Call outside any handler, on one thread at a time. Returns 0, or the errno of a failed write. */
int twc_held_perform(const void *effects, size_t size);

/* Integer sums commute, so they need no ordering. If the effects of a committed event are nothing
 * else, this adds them to the calling thread's subtotals and returns true. Any number of threads
 * may call it, beside twc_held_perform. */
bool twc_held_absorb(const void *effects, size_t size);
/* Adds the calling thread's subtotals to their targets. Due before any later event's effects are
 * performed, and before anything may read the targets. */
void twc_held_flush(void);

#endif
