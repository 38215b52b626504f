/* A set of address ranges. It stays as small as the memory in it, however often that is
 * added. */
#ifndef TWC_UNDO_RANGES_H
#define TWC_UNDO_RANGES_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    uintptr_t start, end;
} twc_range;

/* All zero is empty. The ranges may overlap. */
typedef struct {
    twc_range *range;
    size_t count;
    size_t capacity; /* in bytes */
} twc_ranges;

void twc_ranges_add(twc_ranges *set, uintptr_t start, size_t size);
/* Also merges those that touch. The set is not empty. */
void twc_ranges_sort(twc_ranges *set);
void twc_ranges_free(twc_ranges *set);

#endif
