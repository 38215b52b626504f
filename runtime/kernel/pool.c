#include "kernel/pool.h"

#include "kernel/error.h"

#include <pthread.h>
#include <sys/mman.h>

enum { LIST_BYTES = 128 << 10, HUGE_PAGE = 2 << 20, SLAB_BYTES = 8 * HUGE_PAGE };

static struct {
    pthread_mutex_t lock;
    twc_block *lists[TWC_CLASS_COUNT];
    unsigned char *slab;
    size_t slab_left, mapped;
} depot = {.lock = PTHREAD_MUTEX_INITIALIZER};

void *twc_map(size_t bytes)
{
    size_t slack = bytes < HUGE_PAGE ? 0 : HUGE_PAGE;
    void *memory =
        mmap(NULL, bytes + slack + 1, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
        twc_die(TWC_EXIT_FAILURE, "out of memory; --memory=SIZE caps what speculation uses");
    if (slack) {
        memory = (unsigned char *)memory + -(uintptr_t)memory % HUGE_PAGE;
        madvise(memory, bytes, MADV_HUGEPAGE);
    }
    return memory;
}

static int64_t full_length(unsigned index)
{
    size_t bytes = twc_class_bytes(index);
    return bytes < LIST_BYTES ? (int64_t)(LIST_BYTES / bytes) : 1;
}

static void deposit(unsigned index, twc_block *list)
{
    if (!list)
        return;
    pthread_mutex_lock(&depot.lock);
    list->next_list = depot.lists[index];
    depot.lists[index] = list;
    pthread_mutex_unlock(&depot.lock);
}

/* The caller holds the lock. */
static unsigned char *carve(size_t bytes)
{
    if (bytes > SLAB_BYTES / 8)
        return twc_map(bytes);
    if (bytes > depot.slab_left) {
        /* The first slab is too small for a huge page, which a short run would clear for nothing.
         */
        depot.slab_left = depot.mapped || bytes > HUGE_PAGE / 4 ? SLAB_BYTES : HUGE_PAGE / 4;
        depot.slab = twc_map(depot.slab_left);
        depot.mapped += depot.slab_left;
    }
    depot.slab += bytes;
    depot.slab_left -= bytes;
    return depot.slab - bytes;
}

void twc_pool_refill(twc_pool *pool, unsigned index)
{
    twc_size_class *class = &pool->classes[index];
    size_t bytes = twc_class_bytes(index);
    int64_t length = full_length(index);
    unsigned char *fresh = NULL;
    class->free = class->spare;
    class->spare = NULL;
    if (!class->free) {
        pthread_mutex_lock(&depot.lock);
        class->free = depot.lists[index];
        if (class->free)
            depot.lists[index] = class->free->next_list;
        else
            fresh = carve(bytes * (size_t)length);
        pthread_mutex_unlock(&depot.lock);
    }
    class->room = class->free ? length - class->free->list_length : 0;

    while (fresh && length--) {
        twc_block *block = (twc_block *)(fresh + bytes * (size_t)length);
        block->next = class->free;
        class->free = block;
    }
}

void twc_pool_make_room(twc_pool *pool, unsigned index)
{
    twc_size_class *class = &pool->classes[index];
    if (class->free) {
        deposit(index, class->spare);
        class->spare = class->free;
        class->spare->list_length = full_length(index) - class->room;
        class->free = NULL;
    }
    class->room = full_length(index);
}

void twc_pool_close(twc_pool *pool)
{
    for (unsigned index = 0; index < TWC_CLASS_COUNT; index++) {
        twc_pool_make_room(pool, index);
        deposit(index, pool->classes[index].spare);
        pool->classes[index].spare = NULL;
    }
}
