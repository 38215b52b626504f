/* Keeps a list of all heaps, to find the one around an address while nothing else runs. */
#include "undo/detached.h"

#include "undo/extent.h"

#include <stdatomic.h>

/* Each costs a restart. LPs that all write to each other's heaps share state, in truth. */
enum { MOST_DETACHED_HEAPS = 32 };

twc_ranges twc_detached;

static _Atomic(twc_heap *) newest_heap;
static _Atomic uintptr_t requested;
static unsigned attempts_left = MOST_DETACHED_HEAPS;

bool twc_search_detached(uintptr_t address)
{
    size_t low = 0;
    size_t high = twc_detached.count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (address < twc_detached.range[middle].start)
            high = middle;
        else
            low = middle;
    }
    return address >= twc_detached.range[low].start && address < twc_detached.range[low].end;
}

twc_heap *twc_heap_create(void)
{
    twc_heap *heap = twc_owned_take(sizeof *heap);
    if (heap)
        heap->older = atomic_exchange(&newest_heap, heap);
    return heap;
}

bool twc_request_detaching(uintptr_t address)
{
    atomic_store(&requested, attempts_left > 0 ? address : 0);
    return attempts_left > 0;
}

void twc_detach_requested(void)
{
    uintptr_t address = atomic_exchange(&requested, 0);
    if (!address)
        return;
    twc_heap *heap = newest_heap;
    while (heap && !twc_heap_contains(heap, address, 1))
        heap = heap->older;
    /* In no heap, it is an LP's state. */
    attempts_left = heap ? attempts_left - 1 : 0;
    if (!heap)
        return;
    for (const twc_extent *extent = heap->first; extent; extent = extent->next)
        twc_ranges_add(&twc_detached, (uintptr_t)extent->data, twc_class_size(extent->size_class));
    twc_ranges_sort(&twc_detached);
    *heap = (twc_heap){.older = heap->older};
}
