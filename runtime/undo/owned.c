/* Reserves one large inaccessible range and opens it up from the bottom as it is taken. Opening is
 * what the system charges for, so an absurd request fails here just as it does in malloc. */
#include "undo/owned.h"

#include "undo/heap.h"
#include "undo/obstacle.h"

#include <pthread.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#define HUGE_PAGE ((size_t)2 << 20)
#define USUAL_REGION ((size_t)1 << 39) /* fits the sanitizers' address maps */
enum { ALIGNMENT = 64, TELLTALE_SHIFT = 40 };

/* NOLINTNEXTLINE(bugprone-reserved-identifier): LeakSanitizer's interface, if it is linked in. */
void __lsan_register_root_region(const void *begin, size_t size) __attribute__((weak));

twc_owned_region twc_owned;

static pthread_once_t reservation = PTHREAD_ONCE_INIT;
static pthread_mutex_t opening = PTHREAD_MUTEX_INITIALIZER;
/* The first line stays unused, so that the word before any block can be read. */
static _Alignas(ALIGNMENT) _Atomic size_t taken = ALIGNMENT;

static size_t round_up(size_t size, size_t unit)
{
    return (size + unit - 1) / unit * unit;
}

static size_t wanted_size(void)
{
    size_t memory = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
    size_t size = memory * 4 > USUAL_REGION ? memory * 4 : USUAL_REGION;
    struct rlimit limit;
    /* Under `ulimit -v`, most is left for events, saved state and thread stacks. */
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur / 3 < size)
        size = limit.rlim_cur / 3;
    return size;
}

static void reserve(void)
{
    for (size_t size = wanted_size(); size >= HUGE_PAGE; size /= 2) {
        size = size / HUGE_PAGE * HUGE_PAGE;
        void *range = mmap(NULL, size + HUGE_PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (range == MAP_FAILED)
            continue;
        twc_owned.base = round_up((uintptr_t)range, HUGE_PAGE);
        twc_owned.size = size;
        madvise((void *)twc_owned.base, size, MADV_HUGEPAGE);
        if (__lsan_register_root_region)
            __lsan_register_root_region((void *)twc_owned.base, size);
        return;
    }
}

void twc_owned_reserve(void)
{
    pthread_once(&reservation, reserve);
}

static bool open_up_to(size_t end)
{
    if (end <= atomic_load(&twc_owned.accessible))
        return true;
    pthread_mutex_lock(&opening);
    size_t open = atomic_load(&twc_owned.accessible);
    size_t wanted = round_up(end, HUGE_PAGE);
    bool opened = wanted <= open || mprotect((void *)(twc_owned.base + open), wanted - open,
                                             PROT_READ | PROT_WRITE) == 0;
    if (opened && wanted > open)
        atomic_store(&twc_owned.accessible, wanted);
    pthread_mutex_unlock(&opening);
    return opened;
}

static void *take(size_t size)
{
    size_t start = atomic_load(&taken);
    do {
        if (start + size > twc_owned.size || !open_up_to(start + size))
            return NULL;
    } while (!atomic_compare_exchange_weak(&taken, &start, start + size));
    return (void *)(twc_owned.base + start);
}

void *twc_owned_take(size_t size)
{
    bool was_busy = twc_begin_busy();
    twc_owned_reserve();
    void *memory = size <= twc_owned.size ? take(round_up(size ? size : 1, ALIGNMENT)) : NULL;
    twc_end_busy(was_busy);
    return memory;
}

static inline uintptr_t word_at(const unsigned char *bytes)
{
    uintptr_t word;
    memcpy(&word, bytes, sizeof word);
    return word;
}

/* Tries each offset from `first` to `last`. */
__attribute__((noinline)) static bool has_pointer_at(const unsigned char *bytes, size_t first,
                                                     size_t last)
{
    for (size_t offset = first; offset <= last; offset++)
        if (twc_is_accessible_owned(word_at(bytes + offset)))
            return true;
    return false;
}

/* Nearly always, all owned addresses have the same sixth byte. A word without that byte anywhere is
 * no part of a pointer, which takes a few instructions to see. */
bool twc_holds_owned_pointer(const void *bytes, size_t size)
{
    const uintptr_t ones = UINTPTR_MAX / UINT8_MAX;
    if (size < sizeof(uintptr_t))
        return false;
    size_t last = size - sizeof(uintptr_t);
    uintptr_t telltale = twc_owned.base >> TELLTALE_SHIFT;
    size_t accessible = atomic_load_explicit(&twc_owned.accessible, memory_order_relaxed);
    if (TWC_UNLIKELY(last == 0 || (twc_owned.base + accessible) >> TELLTALE_SHIFT != telltale))
        return last == 0 ? twc_is_accessible_owned(word_at(bytes)) : has_pointer_at(bytes, 0, last);
    for (size_t next = 0; next < size; next += sizeof(uintptr_t)) {
        size_t offset = next < last ? next : last;
        uintptr_t differences = word_at((const unsigned char *)bytes + offset) ^ telltale * ones;
        if (TWC_UNLIKELY((differences - ones) & ~differences & ones << 7) &&
            has_pointer_at(bytes, offset < 7 ? 0 : offset - 7,
                           offset + 7 < last ? offset + 7 : last))
            return true;
    }
    return false;
}
