/* The undo log: the old contents of what an event overwrote, put back newest first. */
#include "undo/log.h"

#include "undo/buffer.h"
#include "undo/obstacle.h"

#include <string.h>

enum { SMALLEST_PAGE = 4096 };

static const char too_much[] = "overwrites too much memory";

static size_t room(void)
{
    return (size_t)(twc_thread.log_end - twc_thread.log_top);
}

void twc_log_reserve(size_t entries)
{
    if (entries <= room())
        return;
    size_t count = twc_log_count();
    size_t capacity = (count + room()) * sizeof(twc_log_entry);
    bool was_busy = twc_begin_busy();
    twc_log_entry *base =
        twc_buffer_grow(twc_thread.log_base, &capacity, (count + entries) * sizeof *base);
    twc_thread.log_base = base;
    twc_thread.log_top = base + count;
    twc_thread.log_end = base + capacity / sizeof *base;
    twc_end_busy(was_busy);
}

static void grow(size_t entries)
{
    twc_limit_speculation((twc_log_count() + entries) * sizeof(twc_log_entry), too_much);
    twc_log_reserve(entries);
}

void twc_log_grow(void)
{
    grow(1);
}

void twc_log_run(const volatile void *address, twc_size size)
{
    if (size == 0)
        return;
    size_t entries = twc_run_entries(size);
    if (entries >= room()) {
        if (size > PTRDIFF_MAX)
            twc_give_up(TWC_FAULT, too_much);
        grow(entries + 1);
    }
    twc_log_entry *run = twc_thread.log_top;
    run[entries - 1] = (twc_log_entry){0};
    memcpy(run, (const void *)address, size);
    run[entries] = (twc_log_entry){.old = size, .place = (uintptr_t)address};
    atomic_signal_fence(memory_order_seq_cst);
    twc_thread.log_top = run + entries + 1;
    atomic_signal_fence(memory_order_seq_cst);
}

/* A logged write may have faulted, on a string literal say. Then its page is unchanged, and
 * storing to it would fault again. */
static void restore_foreign(unsigned char *to, const unsigned char *old, size_t size)
{
    while (size > 0) {
        size_t piece = SMALLEST_PAGE - (uintptr_t)to % SMALLEST_PAGE;
        if (piece > size)
            piece = size;
        if (memcmp(to, old, piece) != 0)
            memcpy(to, old, piece);
        to += piece;
        old += piece;
        size -= piece;
    }
}

void twc_log_undo(const twc_log_entry *entries, size_t count)
{
    while (count > 0) {
        const twc_log_entry *entry = &entries[--count];
        void *to = (void *)twc_entry_address(entry);
        const void *old = &entry->old;
        size_t size = twc_entry_size(entry);
        if (size == 0) {
            size = entry->old;
            count -= twc_run_entries(size);
            old = &entries[count];
        }
        /* The usual sizes are spelled out so that each is a single store. */
        if (!twc_is_owned(to))
            restore_foreign(to, old, size);
        else if (size == 8)
            memcpy(to, old, 8);
        else if (size == 4)
            memcpy(to, old, 4);
        else
            memcpy(to, old, size);
    }
}
