/* Blocks of the running LP's heap. libc/allocate.c builds malloc and its kin on these. */
#ifndef TWC_UNDO_BLOCK_H
#define TWC_UNDO_BLOCK_H

#include "undo/thread.h"

/* All three return null when there is no memory. `alignment` is a power of two. */
void *twc_block_allocate(size_t size);
void *twc_block_allocate_zeroed(size_t size);
void *twc_block_allocate_aligned(size_t alignment, size_t size);

typedef struct {
    uint32_t owner;
    size_t size; /* at least what was asked for */
} twc_block_facts;

/* Takes any address in owned memory. Meets TWC_FAULT unless it is a live block. */
twc_block_facts twc_block_examine(void *block);

/* These take a live block of the running LP. Resizing is in place, or fails. */
void twc_block_free(void *block);
bool twc_block_resize(void *block, size_t size);

#endif
