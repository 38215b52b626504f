/* The address range behind owned memory. heap.h declares how to take from it. */
#ifndef TWC_UNDO_OWNED_H
#define TWC_UNDO_OWNED_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uintptr_t base;
    size_t size;
    _Atomic size_t accessible; /* bytes from the base that may be read; all taken ones are */
} twc_owned_region;

extern twc_owned_region twc_owned;

/* Fills in twc_owned, the first time it is called. */
void twc_owned_reserve(void);

/* Unlike twc_is_owned, this works on a thread that runs no handlers. */
static inline bool twc_is_in_owned_region(const volatile void *address)
{
    return (uintptr_t)address - twc_owned.base < twc_owned.size;
}

static inline bool twc_is_accessible_owned(uintptr_t address)
{
    return address - twc_owned.base <
           atomic_load_explicit(&twc_owned.accessible, memory_order_relaxed);
}

/* Looks at every offset, since a packed structure can hold a pointer anywhere. */
bool twc_holds_owned_pointer(const void *bytes, size_t size);

#endif
