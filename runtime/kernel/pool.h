/* Blocks in size classes, with no lock or malloc per block.
 *
 * Each pool belongs to one thread at a time and keeps two lists per class. A block may be given
 * back to any pool, so a pool that gathers more than two full lists passes one to a shared depot,
 * where pools that run dry look first. */
#ifndef TWC_KERNEL_POOL_H
#define TWC_KERNEL_POOL_H

#include <stddef.h>
#include <stdint.h>

enum { TWC_LINE = 64, TWC_SMALL_CLASSES = 8, TWC_CLASS_COUNT = TWC_SMALL_CLASSES + 4 * 40 };

typedef struct twc_block {
    struct twc_block *next;
    struct twc_block *next_list; /* in the depot */
    int64_t list_length;         /* there, and in a spare list */
} twc_block;

typedef struct {
    twc_block *free;
    int64_t room;     /* blocks that `free` may still take */
    twc_block *spare; /* a list that knows its length */
} twc_size_class;

typedef struct {
    int64_t used; /* bytes taken less bytes given; only the sum over all pools is meaningful */
    twc_size_class classes[TWC_CLASS_COUNT];
} twc_pool;

/* Whole lines up to eight of them, and then four steps to each doubling. `bytes` is not 0. */
static inline unsigned twc_class_of(size_t bytes)
{
    size_t lines = (bytes - 1) / TWC_LINE;
    if (__builtin_expect(lines < TWC_SMALL_CLASSES, 1))
        return (unsigned)lines;
    unsigned shift = 61 - (unsigned)__builtin_clzll(lines);
    return 4 * shift + (unsigned)(lines >> shift);
}

static inline size_t twc_class_bytes(unsigned index)
{
    if (__builtin_expect(index < TWC_SMALL_CLASSES, 1))
        return (size_t)(index + 1) * TWC_LINE;
    return ((size_t)(index % 4 + 5) << (index / 4 - 1)) * TWC_LINE;
}

/* What a block of that size counts for. */
static inline int64_t twc_pool_charge(size_t bytes)
{
    return (int64_t)twc_class_bytes(twc_class_of(bytes));
}

void twc_pool_refill(twc_pool *pool, unsigned index);
void twc_pool_make_room(twc_pool *pool, unsigned index);
/* Passes every free block to the depot. */
void twc_pool_close(twc_pool *pool);

/* From a class that has one. */
static inline void *twc_pool_pop(twc_pool *pool, unsigned index)
{
    twc_size_class *class = &pool->classes[index];
    twc_block *block = class->free;
    class->free = block->next;
    class->room++;
    pool->used += (int64_t)twc_class_bytes(index);
    return block;
}

/* Aligned to a cache line. */
static inline void *twc_pool_take(twc_pool *pool, size_t bytes)
{
    unsigned index = twc_class_of(bytes);
    if (__builtin_expect(!pool->classes[index].free, 0))
        twc_pool_refill(pool, index);
    return twc_pool_pop(pool, index);
}

static inline void twc_pool_push(twc_pool *pool, void *memory, unsigned index)
{
    twc_size_class *class = &pool->classes[index];
    if (__builtin_expect(class->room <= 0, 0))
        twc_pool_make_room(pool, index);
    twc_block *block = memory;
    block->next = class->free;
    class->free = block;
    class->room--;
    pool->used -= (int64_t)twc_class_bytes(index);
}

static inline void twc_pool_give(twc_pool *pool, void *memory, size_t bytes)
{
    /* Most blocks are one line, and with the class known the rest is a few instructions. */
    if (__builtin_expect(bytes <= TWC_LINE, 1))
        twc_pool_push(pool, memory, 0);
    else
        twc_pool_push(pool, memory, twc_class_of(bytes));
}

/* Gathers one-line blocks in registers, to give them back all at once. */
typedef struct {
    twc_block *free;
    int64_t count;
} twc_lines;

static inline twc_lines twc_lines_begin(twc_pool *pool)
{
    if (pool->classes[0].room <= 0)
        twc_pool_make_room(pool, 0);
    return (twc_lines){pool->classes[0].free, 0};
}

static inline void twc_lines_add(twc_lines *lines, void *memory)
{
    twc_block *block = memory;
    block->next = lines->free;
    lines->free = block;
    lines->count++;
}

/* The pool's first class must not have been used since twc_lines_begin. */
static inline void twc_lines_end(twc_pool *pool, twc_lines lines)
{
    pool->classes[0].free = lines.free;
    pool->classes[0].room -= lines.count;
    pool->used -= lines.count * TWC_LINE;
}

/* Zeroed memory on huge pages where the system has them, which lasts as long as the process. */
void *twc_map(size_t bytes);

#endif
