/* A distribution sort: scatter the entries over two to four bins each, sort the rare crowded bin in
 * the same way, and finish with an insertion sort that finds little to move. A crowd with one
 * timestamp is sorted by the next field of the order, copied into the entries for the while, so
 * that each message is read once per field and not once per comparison. */
#include "kernel/sort.h"

#include <stdlib.h>

typedef enum { BY_TIME, BY_PRIORITY_AND_AGE, BY_SENDER, BY_COUNT, BY_NOTHING } sort_field;

enum { FEW = 12 };

static int compare(const void *a, const void *b)
{
    return twc_entry_before(a, b) ? -1 : twc_entry_before(b, a);
}

void twc_sort_by_comparison(twc_entry *entries, size_t count)
{
    if (count > 1)
        qsort(entries, count, sizeof *entries, compare);
}

static void insertion_sort(twc_entry *entries, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        if (entries[i].time_bits > entries[i - 1].time_bits)
            continue;
        twc_entry moving = entries[i];
        size_t place = i;
        for (; place > 0 && twc_entry_before(&moving, &entries[place - 1]); place--)
            entries[place] = entries[place - 1];
        entries[place] = moving;
    }
}

static uint64_t field_of(const twc_message *message, sort_field field)
{
    if (field == BY_PRIORITY_AND_AGE)
        return (uint64_t)((uint32_t)message->priority ^ 0x80000000U) << 32 | message->age;
    return field == BY_SENDER ? message->from : message->count;
}

static void distribute(twc_entry *into, twc_entry *from, size_t count, uint64_t low, uint64_t high,
                       sort_field field, twc_sort_counts *counts);

/* Sorts in place entries whose earlier fields are all equal and whose time bits hold `field`. */
static void sort_crowd(twc_entry *entries, twc_entry *scratch, size_t count, sort_field field,
                       twc_sort_counts *counts)
{
    uint64_t first = entries[0].time_bits, low = first, high = first;
    for (size_t i = 0; i < count; i++) {
        scratch[i] = entries[i];
        low = entries[i].time_bits < low ? entries[i].time_bits : low;
        high = entries[i].time_bits > high ? entries[i].time_bits : high;
    }
    if (low < high) {
        distribute(entries, scratch, count, low, high, field, counts);
    } else if (twc_ties_by_content) {
        twc_sort_by_comparison(entries, count);
    } else if (field + 1 < BY_NOTHING) {
        for (size_t i = 0; i < count; i++)
            entries[i].time_bits = field_of(entries[i].message, field + 1);
        sort_crowd(entries, scratch, count, field + 1, counts);
        for (size_t i = 0; i < count; i++)
            entries[i].time_bits = first;
    }
}

/* Turns the bins' sizes into their starts, four at a time. Returns all the sizes' bits. */
static uint32_t add_up(uint32_t *bins, size_t count)
{
    typedef uint32_t four __attribute__((vector_size(16), may_alias));
    four total = {0}, bits = {0};
    for (four *next = (four *)bins, *end = next + count / 4; next < end; next++) {
        four sizes = *next, sums = sizes + __builtin_shufflevector((four){0}, sizes, 3, 4, 5, 6);
        sums += __builtin_shufflevector((four){0}, sums, 2, 3, 4, 5) + total;
        *next = sums - sizes;
        total = __builtin_shufflevector(sums, sums, 3, 3, 3, 3);
        bits |= sizes;
    }
    return bits[0] | bits[1] | bits[2] | bits[3];
}

static void distribute(twc_entry *into, twc_entry *from, size_t count, uint64_t low, uint64_t high,
                       sort_field field, twc_sort_counts *counts)
{
    int excess = __builtin_clzll(count) - __builtin_clzll((high - low) | 1) - 1;
    unsigned shift = excess > 0 ? (unsigned)excess : 0;
    size_t bins = ((size_t)((high - low) >> shift) | 3) + 1;
    if (bins > counts->capacity)
        counts->items = twc_reserve(counts->items, &counts->capacity, bins, sizeof *counts->items);
    uint32_t *starts = memset(counts->items, 0, bins * sizeof *starts);

    for (size_t i = 0; i < count; i++)
        starts[(from[i].time_bits - low) >> shift]++;
    uint32_t fullest = add_up(starts, bins);
    for (size_t i = 0; i < count; i++)
        into[starts[(from[i].time_bits - low) >> shift]++] = from[i];

    if (fullest < 16) {
        insertion_sort(into, count);
        return;
    }
    for (size_t start = 0, end = 0; start < count; start = end) {
        uint64_t bin = (into[start].time_bits - low) >> shift;
        while (end < count && (into[end].time_bits - low) >> shift == bin)
            end++;
        if (end - start > FEW)
            sort_crowd(into + start, from, end - start, field, counts);
        else
            insertion_sort(into + start, end - start);
    }
}

void twc_sort(twc_entry *into, twc_entry *from, size_t count, uint64_t low, uint64_t high,
              twc_sort_counts *counts)
{
    if (count > FEW) {
        distribute(into, from, count, low, high, BY_TIME, counts);
        return;
    }
    for (size_t i = 0; i < count; i++)
        into[i] = from[i];
    insertion_sort(into, count);
}
