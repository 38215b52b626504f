/* Ranges are appended, and sorted and merged only when the array is full. */
#include "undo/ranges.h"

#include "undo/buffer.h"
#include "undo/obstacle.h"

#include <stdlib.h>

static bool merge_into(twc_range *range, twc_range other)
{
    if (other.start > range->end || other.end < range->start)
        return false;
    if (other.start < range->start)
        range->start = other.start;
    if (other.end > range->end)
        range->end = other.end;
    return true;
}

static int by_start(const void *left, const void *right)
{
    uintptr_t a = ((const twc_range *)left)->start;
    uintptr_t b = ((const twc_range *)right)->start;
    return (a > b) - (a < b);
}

void twc_ranges_sort(twc_ranges *set)
{
    qsort(set->range, set->count, sizeof *set->range, by_start);
    size_t kept = 1;
    for (size_t i = 1; i < set->count; i++)
        if (!merge_into(&set->range[kept - 1], set->range[i]))
            set->range[kept++] = set->range[i];
    set->count = kept;
}

static void make_room(twc_ranges *set)
{
    bool was_busy = twc_begin_busy();
    if (set->count > 0)
        twc_ranges_sort(set);
    size_t needed = (set->count + 1) * 2 * sizeof *set->range;
    if (needed > set->capacity)
        set->range = twc_buffer_grow(set->range, &set->capacity, needed);
    twc_end_busy(was_busy);
}

void twc_ranges_add(twc_ranges *set, uintptr_t start, size_t size)
{
    twc_range range = {start, start + size};
    if (set->count > 0 && merge_into(&set->range[set->count - 1], range))
        return;
    if (set->count * sizeof range == set->capacity)
        make_room(set);
    set->range[set->count] = range;
    atomic_signal_fence(memory_order_seq_cst);
    set->count++;
}

void twc_ranges_free(twc_ranges *set)
{
    free(set->range);
    *set = (twc_ranges){0};
}
