/* A set of address ranges that one event wrote. It stays as small as the memory written, however
 * often that is written. */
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
void twc_ranges_free(twc_ranges *set);

#endif
