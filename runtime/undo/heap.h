/* Owned memory: one reserved address range that holds every LP's state and heap.
 *
 * An LP's heap is deterministic, and its bookkeeping rolls back with its contents, by log or by
 * snapshot. Running the same events again therefore yields the same addresses, which coasting
 * forward relies on: a pointer that the LP sent to itself stays good. */
#ifndef TWC_UNDO_HEAP_H
#define TWC_UNDO_HEAP_H

#include <stddef.h>

typedef struct twc_heap twc_heap;

/* Zeroed owned memory, aligned to 64 bytes, that lasts as long as the process. Null when there is
 * no more. Any thread may call it. */
void *twc_owned_take(size_t size);

/* These take a null heap as an empty one. */
size_t twc_heap_snapshot_size(const twc_heap *heap);
void twc_heap_snapshot(const twc_heap *heap, void *into);
/* A size of 0 is the snapshot of a heap that did not exist yet. */
void twc_heap_restore(twc_heap *heap, const void *from, size_t size);

/* Says that no earlier snapshot or log will be used again, so that spare memory can serve other
 * LPs. */
void twc_heap_settle(twc_heap *heap);

#endif
