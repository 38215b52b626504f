/* Keeps a flag for each thread-local byte that the running event has written. */
#include "undo/thread_local.h"

#include "undo/held_format.h"
#include "undo/image.h"
#include "undo/obstacle.h"
#include "undo/ranges.h"

#include <stdlib.h>
#include <string.h>

static __thread bool *is_written;
static __thread twc_ranges written; /* of offsets */

static size_t within_block(size_t offset, size_t size)
{
    return size < twc_image.locals_size - offset ? size : twc_image.locals_size - offset;
}

void twc_thread_local_begin(void)
{
    for (; written.count > 0; written.count--) {
        twc_range range = written.range[written.count - 1];
        memset(is_written + range.start, false, range.end - range.start);
    }
}

void twc_thread_local_write(size_t offset, size_t size)
{
    size = within_block(offset, size);
    if (twc_thread_local_written(offset, size) == size)
        return;
    bool was_busy = twc_begin_busy();
    if (!is_written)
        is_written = calloc(twc_image.locals_size, sizeof *is_written);
    if (!is_written)
        twc_give_up(TWC_OVERSIZE, "out of memory for watching thread-local variables");
    twc_ranges_add(&written, offset, size);
    memset(is_written + offset, true, size);
    twc_end_busy(was_busy);
}

size_t twc_thread_local_written(size_t offset, size_t size)
{
    size_t count = 0;
    for (size_t i = 0; is_written && i < within_block(offset, size); i++)
        count += is_written[offset + i];
    return count;
}

void twc_thread_local_end(void)
{
    uintptr_t block = (uintptr_t)&twc_thread - twc_image.context_offset;
    for (size_t i = 0; i < written.count; i++) {
        twc_range range = written.range[i];
        twc_held_head head = {.kind = TWC_HELD_STORE,
                              .target.address = twc_image.main_locals + range.start};
        twc_hold(head, (const void *)(block + range.start), range.end - range.start);
    }
}

void twc_thread_local_close(void)
{
    twc_ranges_free(&written);
    free(is_written);
    is_written = NULL;
}
