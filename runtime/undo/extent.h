/* The layout of an LP's heap.
 *
 * A heap is a list of extents. A chunk is an extent that is carved into small blocks from the
 * bottom up; a large block has an extent to itself. Only the first `used` bytes of an extent mean
 * anything, which is what keeps snapshots short.
 *
 * The list is never rolled back. A rollback moves `last` back, and the extents after it become
 * spares, which the same requests find again in the same order. */
#ifndef TWC_UNDO_EXTENT_H
#define TWC_UNDO_EXTENT_H

#include "undo/heap.h"
#include "undo/thread.h"

enum {
    TWC_BLOCK_ALIGNMENT = 16,
    TWC_HEADER_SIZE = 8, /* before each block */
    TWC_EVEN_CLASSES = 9,
    TWC_CLASSES_PER_DOUBLING = 4,
    TWC_SMALL_CLASSES = TWC_EVEN_CLASSES + 4 * TWC_CLASSES_PER_DOUBLING, /* up to 2 KiB */
    TWC_CLASSES = TWC_EVEN_CLASSES + 35 * TWC_CLASSES_PER_DOUBLING       /* up to 4 TiB */
};

typedef struct twc_extent {
    struct twc_extent *next;
    uint32_t size_class;
    bool untouched; /* still all zero, as the system gave it */
    size_t used;    /* this and the data roll back */
    unsigned char data[];
} twc_extent;

_Static_assert((offsetof(twc_extent, data) + TWC_HEADER_SIZE) % TWC_BLOCK_ALIGNMENT == 0,
               "an extent's first block is aligned");

/* The part of a heap that rolls back. */
typedef struct {
    twc_extent *last; /* null while the heap is empty */
    twc_extent *open; /* the chunk being carved */
    /* The first free block of each class. Each table is carved when it is first needed. */
    uintptr_t *small_lists, *large_lists;
    size_t closed_bytes; /* what every extent in use but the open chunk adds to a snapshot */
    size_t idle_bytes;   /* in free large blocks */
} twc_heap_books;

struct twc_heap {
    twc_extent *first;
    twc_heap_books books;
    twc_heap *older; /* in the list of all heaps */
};

/* The bytes that a block of this class takes, header included. A power of two fits exactly. */
static inline size_t twc_class_size(unsigned size_class)
{
    if (size_class < TWC_EVEN_CLASSES)
        return (size_t)(size_class + 1) * TWC_BLOCK_ALIGNMENT;
    unsigned step = size_class - (TWC_EVEN_CLASSES - 1);
    size_t quarters = TWC_CLASSES_PER_DOUBLING + step % TWC_CLASSES_PER_DOUBLING;
    return (quarters << (5 + step / TWC_CLASSES_PER_DOUBLING)) + TWC_BLOCK_ALIGNMENT;
}

/* The smallest class with room for `size` bytes. It is TWC_CLASSES or more if there is none. */
static inline unsigned twc_class_for(size_t size)
{
    if (size <= TWC_EVEN_CLASSES * TWC_BLOCK_ALIGNMENT - TWC_HEADER_SIZE)
        return (unsigned)(size + TWC_HEADER_SIZE - 1) / TWC_BLOCK_ALIGNMENT;
    size_t excess = size - (TWC_BLOCK_ALIGNMENT - TWC_HEADER_SIZE) - 1;
    unsigned top_bit = 63 - (unsigned)__builtin_clzl(excess);
    unsigned quarter = (excess >> (top_bit - 2)) % TWC_CLASSES_PER_DOUBLING;
    return TWC_EVEN_CLASSES + (top_bit - 7) * TWC_CLASSES_PER_DOUBLING + quarter;
}

/* Comes before each change to a word of bookkeeping. */
static inline void twc_save_word(const void *word)
{
    if (twc_thread.logs_owned)
        twc_log(word, sizeof(uintptr_t));
}

/* Puts one more extent in use, with nothing used, and counts it as closed. Null if there is no
 * memory. */
twc_extent *twc_extent_add(twc_heap *heap, unsigned size_class);

/* Whether the bytes lie in one of the heap's extents. A null heap has none. */
bool twc_heap_contains(const twc_heap *heap, uintptr_t address, size_t size);

#endif
