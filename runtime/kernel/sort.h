/* Sorts queue entries into event order in about linear time, however many share a timestamp. */
#ifndef TWC_KERNEL_SORT_H
#define TWC_KERNEL_SORT_H

#include "kernel/error.h"
#include "kernel/message.h"

typedef TWC_ARRAY(twc_entry) twc_entries;

/* Working memory, kept between calls. */
typedef TWC_ARRAY(uint32_t) twc_sort_counts;

/* `low` and `high` bound the entries' time bits. `from` is overwritten. */
void twc_sort(twc_entry *into, twc_entry *from, size_t count, uint64_t low, uint64_t high,
              twc_sort_counts *counts);

/* Sorts in place, where speed does not matter. */
void twc_sort_by_comparison(twc_entry *entries, size_t count);

#endif
