/* The thread's growing buffers. They are kept from event to event, so a handler that is abandoned
 * leaks nothing. */
#ifndef TWC_UNDO_BUFFER_H
#define TWC_UNDO_BUFFER_H

#include <stddef.h>

/* Reallocates `base` to hold at least `needed` bytes and updates *capacity. The caller is busy
 * until it has stored the result. */
void *twc_buffer_grow(void *base, size_t *capacity, size_t needed);

/* At least `size` bytes, good until the next call, which keeps their contents. */
void *twc_scratch(size_t size);
void twc_scratch_free(void);

#endif
