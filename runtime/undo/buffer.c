/* Buffers double, but pause at the speculation limit, so that their owners need to test the limit
 * only when they run out of room. */
#include "undo/buffer.h"

#include "undo/obstacle.h"

#include <stdlib.h>

enum { FIRST_CAPACITY = 4096, GRANULE = 64 };

static __thread void *scratch;
static __thread size_t scratch_capacity;

void *twc_buffer_grow(void *base, size_t *capacity, size_t needed)
{
    size_t wanted = *capacity ? *capacity * 2 : FIRST_CAPACITY;
    if (wanted > twc_speculation_limit && needed <= twc_speculation_limit)
        wanted = twc_speculation_limit;
    if (wanted < needed)
        wanted = needed;
    wanted = (wanted + GRANULE - 1) / GRANULE * GRANULE;
    void *grown = needed <= PTRDIFF_MAX / 2 ? realloc(base, wanted) : NULL;
    if (!grown)
        twc_give_up(TWC_OVERSIZE, "out of memory for undoing an event");
    *capacity = wanted;
    return grown;
}

void *twc_scratch(size_t size)
{
    if (size > scratch_capacity) {
        twc_limit_speculation(size, "formats too much text");
        bool was_busy = twc_begin_busy();
        scratch = twc_buffer_grow(scratch, &scratch_capacity, size);
        twc_end_busy(was_busy);
    }
    return scratch;
}

void twc_scratch_free(void)
{
    free(scratch);
    scratch = NULL;
    scratch_capacity = 0;
}
