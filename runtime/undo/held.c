/* Holds an event's effects, and performs them when it commits. */
#include "undo/held.h"

#include "twcc.h"
#include "undo/access.h"
#include "undo/buffer.h"
#include "undo/held_format.h"
#include "undo/observer.h"
#include "undo/sum.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <wchar.h>

/* Where the newest record starts. It counts only while the buffer ends with that record. */
static __thread size_t newest_record;

static void **freed_blocks;
static size_t freed_count, freed_capacity;

static void reserve(size_t needed)
{
    size_t capacity = (size_t)(twc_thread.held_end - twc_thread.held_base);
    if (needed <= capacity)
        return;
    twc_limit_speculation(needed, "holds too much output");
    size_t size = twc_held_size();
    unsigned char *base = twc_buffer_grow(twc_thread.held_base, &capacity, needed);
    twc_thread.held_base = base;
    twc_thread.held_top = base + size;
    twc_thread.held_end = base + capacity;
}

static bool continues_newest(twc_held_head head)
{
    if (head.kind != TWC_HELD_OUTPUT || newest_record >= twc_held_size())
        return false;
    const twc_held_head *newest = (const void *)(twc_thread.held_base + newest_record);
    return newest->kind == TWC_HELD_OUTPUT && newest->target.stream == head.target.stream &&
           (const unsigned char *)twc_held_next(newest) == twc_thread.held_top;
}

void twc_hold(twc_held_head head, const void *data, size_t size)
{
    if (twc_thread.effects == TWC_DROP)
        return;
    if (size > PTRDIFF_MAX / 2)
        twc_give_up(TWC_FAULT, "holds more output than there is memory");
    bool was_busy = twc_begin_busy();
    size_t start = twc_held_size();
    size_t kept = 0;
    if (continues_newest(head)) {
        start = newest_record;
        kept = ((const twc_held_head *)(twc_thread.held_base + start))->size;
    }
    size_t end = start + twc_held_record_size(kept + size);
    reserve(end);
    unsigned char *record = twc_thread.held_base + start;
    if (end > twc_held_size())
        memset(twc_thread.held_base + end - 8, 0, 8);
    if (size > 0)
        memcpy(record + sizeof head + kept, data, size);
    head.size = kept + size;
    memcpy(record, &head, sizeof head);
    newest_record = start;
    twc_thread.held_top = twc_thread.held_base + end;
    twc_end_busy(was_busy);
}

/* An action runs outside any handler, on a max-aligned copy of its data. */
static void run_action(void (*action)(const void *, size_t), const void *data, size_t size)
{
    void *copy = malloc(size ? size : 1);
    if (!copy)
        twc_give_up(TWC_OVERSIZE, "out of memory for a commit action");
    if (size > 0)
        memcpy(copy, data, size);
    twc_lp_context *lp = twc_thread.lp;
    twc_thread.lp = NULL;
    action(copy, size);
    twc_thread.lp = lp;
    free(copy);
}

void twc_at_commit(void (*action)(const void *data, size_t size), const void *data, size_t size)
{
    if (!action)
        twc_give_up(TWC_FAULT, "twc_at_commit: the action is null");
    if (!twc_is_speculating()) {
        run_action(action, data, size);
        return;
    }
    twc_keep_sums_in_order(); /* the action may look at an accumulator */
    twc_before_read(data, size);
    twc_hold((twc_held_head){.kind = TWC_HELD_ACTION, .target.action = action}, data, size);
}

static void quarantine(void *block)
{
    size_t needed = (freed_count + 1) * sizeof block;
    if (needed > freed_capacity)
        freed_blocks = twc_buffer_grow(freed_blocks, &freed_capacity, needed);
    freed_blocks[freed_count++] = block;
}

void twc_release_freed_blocks(void)
{
    while (freed_count > 0) {
        void *block = freed_blocks[--freed_count];
        if (twc_observer.released)
            twc_observer.released(block);
        free(block);
    }
}

static bool write_all(int descriptor, const unsigned char *bytes, size_t size)
{
    while (size > 0) {
        ssize_t written = write(descriptor, bytes, size);
        if (written < 0 && errno == EINTR)
            continue;
        if (written <= 0)
            return false;
        bytes += written;
        size -= (size_t)written;
    }
    return true;
}

static bool write_wide(FILE *stream, const wchar_t *text, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (fputwc(text[i], stream) == WEOF)
            return false;
    return true;
}

/* Returns false if a write failed. */
static bool perform(const twc_held_head *head)
{
    const void *data = twc_held_data(head);
    size_t size = head->size;
    switch ((twc_held_kind)head->kind) {
    case TWC_HELD_OUTPUT:
        return fwrite(data, 1, size, head->target.stream) == size;
    case TWC_HELD_WIDE_OUTPUT:
        return write_wide(head->target.stream, data, size / sizeof(wchar_t));
    case TWC_HELD_FLUSH:
        return fflush(head->target.stream) == 0;
    case TWC_HELD_WRITE:
        return write_all((int)head->target.descriptor, data, size);
    case TWC_HELD_COMMUTING_SUM:
    case TWC_HELD_INTEGER_SUM:
    case TWC_HELD_REAL_SUM:
        twc_perform_sum(head);
        break;
    case TWC_HELD_MADE_SUM:
        break;
    case TWC_HELD_STORE:
        memcpy(head->target.address, data, size);
        break;
    case TWC_HELD_FREE:
        quarantine(head->target.address);
        break;
    case TWC_HELD_ACTION:
        run_action(head->target.action, data, size);
        break;
    }
    return true;
}

int twc_held_perform(const void *effects, size_t size)
{
    int error = 0;
    for (const twc_held_head *head = effects; (uintptr_t)head - (uintptr_t)effects < size;
         head = twc_held_next(head)) {
        errno = 0;
        /* A write that fails without errno mixed bytes and wide characters, and sets no error in a
         * sequential run either. */
        if (!perform(head) && !error)
            error = errno;
    }
    return error;
}
