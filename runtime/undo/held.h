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

#endif
