/* malloc and its kin. A handler that may be undone, or whose LP's later events may, allocates from
 * the LP's heap; everything else from libc's. Either kind of block may be freed anywhere. */
#include "undo/block.h"
#include "undo/detached.h"
#include "undo/escape.h"
#include "undo/held_format.h"
#include "undo/libc/wrappers.h"
#include "undo/logging_host.h"
#include "undo/observer.h"
#include "undo/owned.h"
#include "undo/watch.h"

#include <errno.h>

static bool uses_lp_heap(void)
{
    return twc_thread.lp && twc_thread.uses_lp_heap;
}

/* Running out may be the fault of speculation, unless no run could have had that much. */
static void *checked(void *block, size_t size)
{
    if (TWC_UNLIKELY(!block)) {
        if (twc_thread.effects == TWC_HOLD && size <= PTRDIFF_MAX)
            twc_meet_obstacle(TWC_OVERSIZE, twc_call_site(), "runs out of memory");
        errno = ENOMEM;
    }
    return block;
}

static void *from_libc(void *block, size_t size)
{
    if (TWC_UNLIKELY(twc_observer.allocated) && block && !twc_thread.lp)
        twc_observer.allocated(block, size);
    return block;
}

void *twc_libc_malloc(size_t size)
{
    return uses_lp_heap() ? checked(twc_block_allocate(size), size) : from_libc(malloc(size), size);
}

void *twc_libc_calloc(size_t count, size_t size)
{
    if (!uses_lp_heap())
        return from_libc(calloc(count, size), count * size);
    size_t bytes = twc_array_size(count, size);
    return checked(twc_block_allocate_zeroed(bytes), bytes);
}

void *twc_libc_memalign(size_t alignment, size_t size)
{
    if (!uses_lp_heap() || alignment > SIZE_MAX / 2 + 1)
        return from_libc(memalign(alignment, size), size);
    size_t power = 1;
    while (power < alignment)
        power *= 2;
    return checked(twc_block_allocate_aligned(power, size), size);
}

void *twc_libc_aligned_alloc(size_t alignment, size_t size)
{
    return uses_lp_heap() ? twc_libc_memalign(alignment, size)
                          : from_libc(aligned_alloc(alignment, size), size);
}

void *twc_libc_valloc(size_t size)
{
    return twc_libc_memalign((size_t)sysconf(_SC_PAGESIZE), size);
}

int twc_libc_posix_memalign(void **result, size_t alignment, size_t size)
{
    if (alignment < sizeof(void *) || (alignment & (alignment - 1)) != 0)
        return EINVAL;
    twc_before_write(result, sizeof *result);
    void *block = twc_libc_memalign(alignment, size);
    if (!block)
        return ENOMEM;
    *result = block;
    return 0;
}

size_t twc_libc_malloc_usable_size(void *block)
{
    return twc_is_in_owned_region(block) ? twc_block_examine(block).size
                                         : malloc_usable_size(block);
}

static void check_libc_block(void *block)
{
    if ((uintptr_t)block % sizeof(void *) != 0 || twc_is_on_stack(block))
        twc_give_up(TWC_FAULT, "free or realloc of a pointer that malloc did not return");
}

static void before_libc_releases(void *block)
{
    if (twc_thread.lp && twc_thread.variant == TWC_WATCHED)
        twc_escape_release(block, malloc_usable_size(block));
    if (twc_observer.released)
        twc_observer.released(block);
}

static void free_libc_block(void *block)
{
    if (!twc_is_speculating()) {
        before_libc_releases(block);
        free(block);
        return;
    }
    check_libc_block(block);
    if (twc_thread.variant == TWC_WATCHED)
        twc_watch_release(block, malloc_usable_size(block));
    else
        twc_meet_obstacle(TWC_FOREIGN_ACCESS, NULL, "frees memory outside the LP");
    twc_hold((twc_held_head){.kind = TWC_HELD_FREE, .target.address = block}, NULL, 0);
}

/* Whether the running LP's heap may take the block back. Any other is just forgotten. */
static bool is_own(const void *block, twc_block_facts facts)
{
    if (!uses_lp_heap())
        return false;
    if (twc_is_detached(block)) {
        if (twc_watches_reads())
            twc_watch_release(block, facts.size);
        return false;
    }
    if (facts.owner == twc_thread.lp->id)
        return true;
    if (twc_is_speculating())
        twc_meet_obstacle(TWC_SHARED_STATE, twc_call_site(),
                          "it frees or reallocates a block that another LP allocated");
    return false;
}

static void free_own_block(void *block, size_t size)
{
    if (twc_watches_reads())
        twc_watch_release(block, size);
    twc_block_free(block);
}

static void forget(void *block)
{
    if (twc_logging_host && !twc_thread.lp)
        twc_logging_host->free_later(block);
}

void twc_libc_free(void *block)
{
    if (!twc_is_in_owned_region(block)) {
        if (block)
            free_libc_block(block);
    } else if (uses_lp_heap()) {
        twc_block_facts facts = twc_block_examine(block);
        if (is_own(block, facts))
            free_own_block(block, facts.size);
    } else {
        forget(block);
    }
}

static void *fill(void *block, const void *from, size_t size)
{
    if (block)
        twc_libc_memcpy(block, from, size);
    return block;
}

static void *reallocate_libc_block(void *block, size_t size)
{
    if (!twc_is_speculating()) {
        before_libc_releases(block);
        void *moved = realloc(block, size);
        if (!moved) /* the old block lives on */
            from_libc(block, malloc_usable_size(block));
        return from_libc(moved, size);
    }
    check_libc_block(block);
    void *moved = fill(twc_libc_malloc(size), block, twc_smaller(size, malloc_usable_size(block)));
    if (moved)
        free_libc_block(block);
    return moved;
}

static void *reallocate_owned_block(void *block, size_t size)
{
    twc_block_facts facts = twc_block_examine(block);
    /* A table that every LP's init lengthens moves to libc, which need not copy it each time. */
    if (!is_own(block, facts)) {
        void *copy = twc_is_speculating() ? twc_libc_malloc(size) : from_libc(malloc(size), size);
        if (fill(copy, block, twc_smaller(size, facts.size)))
            forget(block);
        return copy;
    }
    if (size < facts.size && twc_watches_reads())
        twc_watch_release(block, facts.size);
    if (twc_block_resize(block, size))
        return block;
    void *moved = fill(twc_libc_malloc(size), block, twc_smaller(size, facts.size));
    if (moved)
        free_own_block(block, facts.size);
    return moved;
}

void *twc_libc_realloc(void *block, size_t size)
{
    if (!block)
        return twc_libc_malloc(size);
    if (size == 0) {
        twc_libc_free(block);
        return NULL;
    }
    return twc_is_in_owned_region(block) ? reallocate_owned_block(block, size)
                                         : reallocate_libc_block(block, size);
}

void *twc_libc_reallocarray(void *block, size_t count, size_t size)
{
    size_t bytes = twc_array_size(count, size);
    return bytes == SIZE_MAX ? checked(NULL, bytes) : twc_libc_realloc(block, bytes);
}

char *twc_libc_strdup(const char *string)
{
    size_t size = twc_libc_strlen(string) + 1;
    return fill(twc_libc_malloc(size), string, size);
}

char *twc_libc_strndup(const char *string, size_t limit)
{
    size_t length = twc_libc_strnlen(string, limit);
    char *copy = fill(twc_libc_malloc(length + 1), string, length);
    if (copy)
        twc_libc_memset(copy + length, '\0', 1);
    return copy;
}

wchar_t *twc_libc_wcsdup(const wchar_t *string)
{
    size_t size = (twc_libc_wcslen(string) + 1) * sizeof *string;
    return fill(twc_libc_malloc(size), string, size);
}

TWC_SAME_WRAPPER(__strdup, strdup);
TWC_SAME_WRAPPER(__strndup, strndup);
