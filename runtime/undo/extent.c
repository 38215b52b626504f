/* A heap as a whole: getting extents, giving them back, and snapshots. */
#include "undo/extent.h"

#include "undo/obstacle.h"
#include "undo/watch.h"

#include <pthread.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* An extent of this size returns its pages to the system while it waits in the pool. */
#define WORTH_UNMAPPING ((size_t)4 << 20)

/* Extents that settled heaps gave up. */
static _Atomic(twc_extent *) pool[TWC_CLASSES];
static pthread_mutex_t pool_lock = PTHREAD_MUTEX_INITIALIZER;

static twc_extent *take_from_pool(unsigned size_class)
{
    if (!atomic_load_explicit(&pool[size_class], memory_order_relaxed))
        return NULL;
    pthread_mutex_lock(&pool_lock);
    twc_extent *extent = pool[size_class];
    if (extent)
        pool[size_class] = extent->next;
    pthread_mutex_unlock(&pool_lock);
    return extent;
}

static void give_to_pool(twc_extent *extent)
{
    size_t size = twc_class_size(extent->size_class);
    if (size >= WORTH_UNMAPPING) {
        size_t page = (size_t)sysconf(_SC_PAGESIZE);
        uintptr_t start = ((uintptr_t)extent->data / page + 1) * page;
        madvise((void *)start, (size / page - 1) * page, MADV_DONTNEED);
    }
    pthread_mutex_lock(&pool_lock);
    extent->next = pool[extent->size_class];
    pool[extent->size_class] = extent;
    pthread_mutex_unlock(&pool_lock);
}

/* Unlinks the first spare of this class, if there is one. */
static twc_extent *take_spare(twc_extent **link, unsigned size_class)
{
    while (*link && (*link)->size_class != size_class)
        link = &(*link)->next;
    twc_extent *extent = *link;
    if (extent)
        *link = extent->next;
    return extent;
}

static twc_extent *find_extent(twc_extent **spares, unsigned size_class)
{
    twc_extent *extent = take_spare(spares, size_class);
    if (!extent)
        extent = take_from_pool(size_class);
    if (extent) {
        extent->untouched = false;
        return extent;
    }
    extent = twc_owned_take(sizeof *extent + twc_class_size(size_class));
    if (extent)
        *extent = (twc_extent){.size_class = size_class, .untouched = true};
    return extent;
}

/* The undo layer does not see where events begin, so this counts what one heap gains while no other
 * on the thread does. An endless loop is caught; steady growth is stopped once per limit. */
static void limit_growth(const twc_heap *heap, size_t size)
{
    static __thread const twc_heap *growing;
    static __thread size_t growth;
    if (twc_thread.effects != TWC_HOLD)
        return;
    size_t total = size + (heap == growing ? growth : 0);
    growing = heap;
    growth = total > twc_speculation_limit ? 0 : total;
    twc_limit_speculation(total, "allocates too much memory");
}

twc_extent *twc_extent_add(twc_heap *heap, unsigned size_class)
{
    twc_heap_books *books = &heap->books;
    limit_growth(heap, twc_class_size(size_class));
    twc_extent **spares = books->last ? &books->last->next : &heap->first;
    bool was_busy = twc_begin_busy();
    twc_extent *extent = find_extent(spares, size_class);
    if (extent) {
        extent->used = 0;
        extent->next = *spares;
        *spares = extent;
    }
    twc_end_busy(was_busy);
    if (!extent)
        return NULL;
    twc_save_word(&books->last);
    books->last = extent;
    twc_save_word(&books->closed_bytes);
    books->closed_bytes += sizeof extent->used;
    return extent;
}

bool twc_heap_contains(const twc_heap *heap, uintptr_t address, size_t size)
{
    for (const twc_extent *extent = heap ? heap->first : NULL; extent; extent = extent->next) {
        size_t offset = address - (uintptr_t)extent->data;
        size_t capacity = twc_class_size(extent->size_class);
        if (offset < capacity)
            return size <= capacity - offset;
    }
    return false;
}

/* The books, then each extent's `used` and that many bytes. */
size_t twc_heap_snapshot_size(const twc_heap *heap)
{
    if (!heap || !heap->books.last)
        return 0;
    const twc_heap_books *books = &heap->books;
    return sizeof *books + books->closed_bytes + (books->open ? books->open->used : 0);
}

void twc_heap_snapshot(const twc_heap *heap, void *into)
{
    if (!heap || !heap->books.last)
        return;
    unsigned char *cursor = mempcpy(into, &heap->books, sizeof heap->books);
    for (const twc_extent *extent = heap->first;; extent = extent->next) {
        cursor = mempcpy(cursor, &extent->used, sizeof extent->used);
        cursor = mempcpy(cursor, extent->data, extent->used);
        if (extent == heap->books.last)
            return;
    }
}

void twc_heap_restore(twc_heap *heap, const void *from, size_t size)
{
    if (!heap)
        return;
    if (size == 0) {
        heap->books = (twc_heap_books){0};
        return;
    }
    memcpy(&heap->books, from, sizeof heap->books);
    const unsigned char *cursor = (const unsigned char *)from + sizeof heap->books;
    for (twc_extent *extent = heap->first;; extent = extent->next) {
        memcpy(&extent->used, cursor, sizeof extent->used);
        memcpy(extent->data, cursor + sizeof extent->used, extent->used);
        cursor += sizeof extent->used + extent->used;
        if (extent == heap->books.last)
            return;
    }
}

static void give_up_spares(twc_heap *heap)
{
    twc_extent **spares = heap->books.last ? &heap->books.last->next : &heap->first;
    while (*spares) {
        twc_extent *spare = *spares;
        *spares = spare->next;
        give_to_pool(spare);
    }
}

/* A free large block uses only its header, and anything else uses more or is the open chunk. */
static void give_up_free_blocks(twc_heap *heap)
{
    twc_heap_books *books = &heap->books;
    for (twc_extent **link = &heap->first; *link;) {
        twc_extent *extent = *link;
        if (extent->used == TWC_HEADER_SIZE && extent != books->open) {
            *link = extent->next;
            books->closed_bytes -= sizeof extent->used + TWC_HEADER_SIZE;
            give_to_pool(extent);
        } else {
            books->last = extent;
            link = &extent->next;
        }
    }
    memset(books->large_lists, 0, (TWC_CLASSES - TWC_SMALL_CLASSES) * sizeof *books->large_lists);
    books->idle_bytes = 0;
}

void twc_heap_settle(twc_heap *heap)
{
    /* The shadow would take the next owner's use of the memory for sharing. */
    if (!heap || twc_watch_shadows_owned)
        return;
    give_up_spares(heap);
    /* The walk is paid for by what it frees. */
    if (heap->books.idle_bytes > twc_heap_snapshot_size(heap) / 4)
        give_up_free_blocks(heap);
}
