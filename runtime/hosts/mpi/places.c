#include "hosts/mpi/places.h"

#include "hosts/mpi/streams.h"
#include "kernel/error.h"
#include "undo/image.h"
#include "undo/observer.h"

#include <link.h>
#include <pthread.h>
#include <stdlib.h>

/* A place is an offset into the regions laid end to end in an order that all ranks share. */
typedef struct {
    uintptr_t start;
    size_t size;
    uint64_t order; /* at first a serial number, and after the survey the place of `start` */
    bool freed;
} region;

static TWC_ARRAY(region) by_address, by_place;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; /* main may have threads of its own */

static void note(uintptr_t start, size_t size, bool freed)
{
    pthread_mutex_lock(&lock);
    region noted = {start, size, by_address.count, freed};
    TWC_APPEND(by_address) = noted;
    pthread_mutex_unlock(&lock);
}

static void note_allocation(void *block, size_t size)
{
    note((uintptr_t)block, size, false);
}

static void note_release(void *block)
{
    note((uintptr_t)block, 0, true);
}

void twc_places_watch_main(void)
{
    twc_observer.allocated = note_allocation;
    twc_observer.released = note_release;
}

static int note_library(struct dl_phdr_info *library, size_t size, void *unused)
{
    (void)size, (void)unused;
    for (int i = 0; i < library->dlpi_phnum; i++)
        if (library->dlpi_phdr[i].p_type == PT_LOAD)
            note(library->dlpi_addr + library->dlpi_phdr[i].p_vaddr, library->dlpi_phdr[i].p_memsz,
                 false);
    return 0;
}

static int compare_order(const void *left, const void *right)
{
    uint64_t a = ((const region *)left)->order, b = ((const region *)right)->order;
    return (a > b) - (a < b);
}

static int compare_start(const void *left, const void *right)
{
    uintptr_t a = ((const region *)left)->start, b = ((const region *)right)->start;
    return a != b ? (a > b) - (a < b) : compare_order(left, right);
}

/* The last region whose start, or place, is not above `value`. */
static region *search(region *regions, size_t count, uint64_t value, bool by_order)
{
    size_t low = 0;
    while (count > 1) {
        size_t half = count / 2;
        const region *middle = &regions[low + half];
        low += (by_order ? middle->order : middle->start) <= value ? half : 0;
        count -= half;
    }
    return &regions[low];
}

static void forget_block(void *block)
{
    region *found = search(by_address.items, by_address.count, (uintptr_t)block, false);
    if (found->start == (uintptr_t)block)
        found->freed = search(by_place.items, by_place.count, found->order, true)->freed = true;
}

/* Of what was noted at one address, the last counts. */
static void keep_live_regions(void)
{
    qsort(by_address.items, by_address.count, sizeof(region), compare_start);
    for (size_t i = 0; i < by_address.count; i++) {
        const region *noted = &by_address.items[i];
        if (!noted->freed && (i + 1 == by_address.count || noted[1].start != noted->start))
            TWC_APPEND(by_place) = *noted;
    }
    qsort(by_place.items, by_place.count, sizeof(region), compare_order);
}

uint64_t twc_places_survey(const void *frame)
{
    extern void *__libc_stack_end; /* NOLINT(bugprone-reserved-identifier): glibc's */
    twc_observer.allocated = NULL;
    dl_iterate_phdr(note_library, NULL);
    note((uintptr_t)frame, (uintptr_t)__libc_stack_end - (uintptr_t)frame, false);
    note((uintptr_t)twc_image.main_locals, twc_image.locals_size, false);
    for (size_t i = 0; i < twc_main_streams.count; i++) {
        FILE *stream = twc_main_streams.items[i].stream;
        if (stream != stdin && stream != stdout && stream != stderr) /* those are in libc */
            note((uintptr_t)stream, 1, false);
    }
    keep_live_regions();

    twc_place next = 1;
    for (size_t i = 0; i < by_place.count; i++) {
        by_place.items[i].order = next;
        next += by_place.items[i].size + 1; /* a pointer may stand just past the end */
        by_address.items[i] = by_place.items[i];
    }
    by_address.count = by_place.count;
    qsort(by_address.items, by_address.count, sizeof(region), compare_start);
    twc_observer.released = forget_block;
    return next * 31 + by_place.count;
}

twc_place twc_place_of(uintptr_t address, size_t size)
{
    const region *found = search(by_address.items, by_address.count, address, false);
    size_t offset = address - found->start;
    bool inside = offset <= found->size && size <= found->size - offset;
    return inside && !found->freed ? found->order + offset : 0;
}

void *twc_address_of(twc_place place)
{
    const region *found = search(by_place.items, by_place.count, place, true);
    return found->freed ? NULL : (void *)(found->start + (place - found->order));
}
