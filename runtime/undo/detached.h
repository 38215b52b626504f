/* Heaps that have stopped being one LP's.
 *
 * A model may allocate a table for all LPs in one LP's init. That LP's checkpoints would undo the
 * others' writes to it. So when another LP first writes there, the whole heap is detached: its
 * blocks stay where they are, but count as foreign memory, and the LP starts an empty heap. */
#ifndef TWC_UNDO_DETACHED_H
#define TWC_UNDO_DETACHED_H

#include "undo/heap.h"
#include "undo/ranges.h"

#include <stdbool.h>

/* Sorted and disjoint. It changes only while no handler runs. */
extern twc_ranges twc_detached;

bool twc_search_detached(uintptr_t address);

static inline bool twc_is_detached(const volatile void *address)
{
    return twc_detached.count > 0 && twc_search_detached((uintptr_t)address);
}

/* An empty heap, or null if there is no memory. The caller is busy. */
twc_heap *twc_heap_create(void);

/* Asks that the heap around this address be detached at the next reset. Returns false if that has
 * been tried too often, or in vain. */
bool twc_request_detaching(uintptr_t address);
void twc_detach_requested(void);

#endif
