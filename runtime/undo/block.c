/* The LP's allocator: one list of free blocks per size class, newest first, and no coalescing. An
 * operation changes two words, so it is cheap to log, and a heap never outgrows the sum of its
 * classes' peaks.
 *
 * A small block keeps its contents while it is free, in snapshots too, and whoever overwrites it
 * logs that as usual. A large block's contents are dead once it is free: snapshots leave them out,
 * so a logged free saves them, in case a later event that is not logged reuses the block. */
#include "undo/block.h"

#include "undo/access.h"
#include "undo/detached.h"
#include "undo/extent.h"
#include "undo/log.h"
#include "undo/owned.h"

#include <string.h>

/* A header has a tag in its top 16 bits. The rest is, for each tag: */
typedef enum {
    LIVE = 0xa11c,   /* the class above the owner's id */
    FREE = 0xf4ee,   /* the next free block of the class */
    SHIFTED = 0x5a1f /* the distance back to the block that this aligned one lies in */
} header_tag;

enum {
    TAG_SHIFT = 48,
    CLASS_SHIFT = 32,
    SECOND_CHUNK_CLASS = TWC_EVEN_CLASSES + 3,                                 /* 256 bytes */
    LARGEST_CHUNK_CLASS = TWC_SMALL_CLASSES + 7 * TWC_CLASSES_PER_DOUBLING - 1 /* 256 KiB */
};

/* The log entry that undoes this thread's latest reuse or creation of a large block. */
static __thread size_t newest_large_entry;

static uint64_t *header_of(void *block)
{
    return (uint64_t *)block - 1;
}

static header_tag tag_of(void *block)
{
    return (header_tag)(*header_of(block) >> TAG_SHIFT);
}

static uint64_t value_of(void *block)
{
    return *header_of(block) & (((uint64_t)1 << TAG_SHIFT) - 1);
}

static unsigned class_of(void *block)
{
    return (unsigned)(value_of(block) >> CLASS_SHIFT);
}

static twc_extent *extent_of(void *large_block)
{
    return (twc_extent *)((unsigned char *)header_of(large_block) - offsetof(twc_extent, data));
}

static void set_header(void *block, header_tag tag, uint64_t value)
{
    *header_of(block) = (uint64_t)tag << TAG_SHIFT | value;
}

static void *make_live(void *block, unsigned size_class)
{
    set_header(block, LIVE, (uint64_t)size_class << CLASS_SHIFT | twc_thread.lp->id);
    return block;
}

static void add_to(size_t *count, size_t amount)
{
    twc_save_word(count);
    *count += amount;
}

static void *pop_free(uintptr_t *list, unsigned size_class)
{
    void *block = (void *)*list;
    if (TWC_UNLIKELY(tag_of(block) != FREE))
        twc_give_up(TWC_FAULT, "malloc: the heap is corrupt; something wrote outside its block");
    twc_save_word(list);
    *list = value_of(block);
    twc_save_word(header_of(block));
    return make_live(block, size_class);
}

static void push_free(uintptr_t *list, void *block)
{
    twc_save_word(header_of(block));
    set_header(block, FREE, *list);
    twc_save_word(list);
    *list = (uintptr_t)block;
}

/* The first chunk holds just the first block, for the sake of models with a million LPs. */
static twc_extent *open_chunk(twc_heap *heap, unsigned size_class)
{
    twc_heap_books *books = &heap->books;
    if (books->open) {
        unsigned doubled = books->open->size_class + TWC_CLASSES_PER_DOUBLING;
        doubled = doubled < SECOND_CHUNK_CLASS    ? SECOND_CHUNK_CLASS
                  : doubled > LARGEST_CHUNK_CLASS ? LARGEST_CHUNK_CLASS
                                                  : doubled;
        size_class = doubled > size_class ? doubled : size_class;
    }
    twc_extent *chunk = twc_extent_add(heap, size_class);
    if (!chunk)
        return NULL;
    if (books->open)
        add_to(&books->closed_bytes, books->open->used);
    twc_save_word(&books->open);
    books->open = chunk;
    return chunk;
}

/* What lies above a chunk's `used` is dead in every earlier state, so it needs no logging. */
static void *carve(twc_heap *heap, unsigned size_class)
{
    size_t size = twc_class_size(size_class);
    twc_extent *chunk = heap->books.open;
    if (!chunk || chunk->used + size > twc_class_size(chunk->size_class))
        chunk = open_chunk(heap, size_class);
    if (!chunk)
        return NULL;
    void *block = chunk->data + chunk->used + TWC_HEADER_SIZE;
    add_to(&chunk->used, size);
    return make_live(block, size_class);
}

static size_t round_to_words(size_t size)
{
    return (size + sizeof(uint64_t) - 1) / sizeof(uint64_t) * sizeof(uint64_t);
}

static void set_large_size(twc_heap *heap, twc_extent *extent, size_t size)
{
    size_t change = TWC_HEADER_SIZE + round_to_words(size) - extent->used;
    add_to(&heap->books.closed_bytes, change);
    add_to(&extent->used, change);
}

/* A block up to twice as large will do, since its unused end is never saved. */
static void *reuse_large(twc_heap_books *books, unsigned wanted)
{
    for (unsigned size_class = wanted;
         books->idle_bytes > 0 && size_class <= wanted + TWC_CLASSES_PER_DOUBLING &&
         size_class < TWC_CLASSES;
         size_class++) {
        uintptr_t *list = &books->large_lists[size_class - TWC_SMALL_CLASSES];
        if (*list) {
            add_to(&books->idle_bytes, -twc_class_size(size_class));
            void *block = pop_free(list, size_class);
            extent_of(block)->untouched = false;
            return block;
        }
    }
    return NULL;
}

static void *allocate_large(twc_heap *heap, unsigned size_class, size_t size)
{
    void *block = reuse_large(&heap->books, size_class);
    if (!block) {
        twc_extent *extent = size_class < TWC_CLASSES ? twc_extent_add(heap, size_class) : NULL;
        if (!extent)
            return NULL;
        block = make_live(extent->data + TWC_HEADER_SIZE, size_class);
    }
    set_large_size(heap, extent_of(block), size);
    newest_large_entry = twc_log_count() - 1;
    return block;
}

static twc_heap *own_heap(void)
{
    twc_lp_context *lp = twc_thread.lp;
    if (TWC_UNLIKELY(!lp->heap)) {
        bool was_busy = twc_begin_busy();
        lp->heap = twc_heap_create();
        twc_end_busy(was_busy);
    }
    return lp->heap;
}

void *twc_block_allocate(size_t size)
{
    twc_heap *heap = own_heap();
    if (!heap)
        return NULL;
    unsigned size_class = twc_class_for(size);
    if (size_class >= TWC_SMALL_CLASSES)
        return allocate_large(heap, size_class, size);
    uintptr_t *lists = heap->books.small_lists;
    return lists && lists[size_class] ? pop_free(&lists[size_class], size_class)
                                      : carve(heap, size_class);
}

void *twc_block_allocate_zeroed(size_t size)
{
    void *block = twc_block_allocate(size);
    if (!block)
        return NULL;
    if (class_of(block) < TWC_SMALL_CLASSES)
        twc_before_write(block, size);
    else if (extent_of(block)->untouched)
        return block;
    return memset(block, 0, size);
}

void *twc_block_allocate_aligned(size_t alignment, size_t size)
{
    if (alignment <= TWC_BLOCK_ALIGNMENT)
        return twc_block_allocate(size);
    unsigned char *block =
        size <= SIZE_MAX - alignment ? twc_block_allocate(size + alignment) : NULL;
    size_t shift = -(uintptr_t)block % alignment;
    if (shift == 0)
        return block;
    twc_save_word(header_of(block + shift));
    set_header(block + shift, SHIFTED, shift);
    return block + shift;
}

static size_t size_of(void *block)
{
    unsigned size_class = class_of(block);
    return (size_class < TWC_SMALL_CLASSES ? twc_class_size(size_class) : extent_of(block)->used) -
           TWC_HEADER_SIZE;
}

static bool has_header(const void *block)
{
    return (uintptr_t)block % TWC_BLOCK_ALIGNMENT == 0 &&
           twc_is_accessible_owned((uintptr_t)block - TWC_HEADER_SIZE);
}

twc_block_facts twc_block_examine(void *block)
{
    size_t shift = has_header(block) && tag_of(block) == SHIFTED ? value_of(block) : 0;
    block = (unsigned char *)block - shift;
    if (has_header(block) && tag_of(block) == LIVE && class_of(block) < TWC_CLASSES)
        return (twc_block_facts){.owner = (uint32_t)value_of(block),
                                 .size = size_of(block) - shift};
    twc_give_up(TWC_FAULT, has_header(block) && tag_of(block) == FREE
                               ? "free or realloc of a block that is already free"
                               : "free or realloc of a pointer that malloc did not return");
}

/* Null if there is no memory for the table, and then the block being freed is just lost. */
static uintptr_t *free_lists(twc_heap *heap, uintptr_t **table, size_t count)
{
    if (TWC_UNLIKELY(!*table)) {
        uintptr_t *lists = carve(heap, twc_class_for(count * sizeof *lists));
        if (!lists)
            return NULL;
        memset(lists, 0, count * sizeof *lists);
        twc_save_word(table);
        *table = lists;
    }
    return *table;
}

/* Whether the event's own log shows that it allocated the block, whose contents no earlier state
 * then needs. Reverse code may read them, though. */
static bool is_scratch(const twc_extent *extent)
{
    if (twc_thread.variant == TWC_FORWARD || newest_large_entry >= twc_log_count())
        return false;
    const twc_log_entry *entry = &twc_thread.log_base[newest_large_entry];
    return twc_entry_address(entry) == (uintptr_t)&extent->used && entry->old <= TWC_HEADER_SIZE;
}

static void resize_large(twc_heap *heap, void *block, size_t size)
{
    size_t kept = round_to_words(size);
    if (twc_thread.logs_owned && kept < size_of(block) && !is_scratch(extent_of(block)))
        twc_log((unsigned char *)block + kept, size_of(block) - kept);
    set_large_size(heap, extent_of(block), size);
}

static void free_large(twc_heap *heap, void *block)
{
    twc_heap_books *books = &heap->books;
    unsigned size_class = class_of(block);
    uintptr_t *lists = free_lists(heap, &books->large_lists, TWC_CLASSES - TWC_SMALL_CLASSES);
    if (!lists)
        return;
    resize_large(heap, block, 0);
    add_to(&books->idle_bytes, twc_class_size(size_class));
    push_free(&lists[size_class - TWC_SMALL_CLASSES], block);
}

void twc_block_free(void *block)
{
    twc_heap *heap = twc_thread.lp->heap;
    if (TWC_UNLIKELY(tag_of(block) == SHIFTED)) {
        size_t shift = value_of(block);
        twc_save_word(header_of(block));
        set_header(block, FREE, 0);
        block = (unsigned char *)block - shift;
    }
    unsigned size_class = class_of(block);
    if (size_class >= TWC_SMALL_CLASSES) {
        free_large(heap, block);
        return;
    }
    uintptr_t *lists = free_lists(heap, &heap->books.small_lists, TWC_SMALL_CLASSES);
    if (lists)
        push_free(&lists[size_class], block);
}

bool twc_block_resize(void *block, size_t size)
{
    if (tag_of(block) != LIVE)
        return false;
    unsigned size_class = class_of(block);
    unsigned wanted = twc_class_for(size);
    if (wanted > size_class || wanted + TWC_CLASSES_PER_DOUBLING < size_class)
        return false;
    if (size_class >= TWC_SMALL_CLASSES)
        resize_large(twc_thread.lp->heap, block, size);
    return true;
}
