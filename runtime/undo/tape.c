/* The tape: a stack of bits that forward code pushes and reverse code pops. */
#include "undo/buffer.h"
#include "undo/log.h"
#include "undo/obstacle.h"

#include <string.h>

enum {
    WORD_BITS = 64,
    ADDRESS_BITS = 48,
    SIZE_BITS = 4,
    FEW_DRAWS_BITS = 4,
    MANY_DRAWS = (1 << FEW_DRAWS_BITS) - 1
};

/* TWC_STREAM_STEP times this is 1, so it turns a stream's movement into a count of draws. */
#define STREAM_STEP_INVERSE 0xf1de83e19937733dUL
_Static_assert(TWC_STREAM_STEP *STREAM_STEP_INVERSE == 1, "the inverse belongs to another step");

void twc_tape_grow(void)
{
    size_t count = (size_t)(twc_thread.tape_top - twc_thread.tape_base);
    size_t capacity = count * sizeof(twc_word);
    twc_limit_speculation(capacity + sizeof(twc_word), "saves too much for its reverse");
    bool was_busy = twc_begin_busy();
    twc_word *base = twc_buffer_grow(twc_thread.tape_base, &capacity, capacity + sizeof *base);
    twc_thread.tape_base = base;
    twc_thread.tape_top = base + count;
    twc_thread.tape_end = base + capacity / sizeof *base;
    twc_end_busy(was_busy);
}

static twc_word lowest_bits(twc_word word, unsigned bits)
{
    return word & (((twc_word)1 << bits) - 1);
}

twc_word twc_tape_pop(unsigned bits)
{
    unsigned held = twc_thread.tape_bits;
    unsigned left = (held - bits) % WORD_BITS;
    twc_word word = twc_thread.tape_word;
    twc_word value = word >> left;
    if (bits > held) {
        twc_word newer = word;
        word = *--twc_thread.tape_top;
        value = word >> left | newer << 1 << (WORD_BITS - 1 - left);
    }
    twc_thread.tape_word = lowest_bits(word, left);
    twc_thread.tape_bits = left;
    return value;
}

void twc_tape_push_bytes(const volatile void *from, twc_size size)
{
    const unsigned char *bytes = (const unsigned char *)from;
    twc_word word;
    for (; size >= sizeof word; size -= sizeof word, bytes += sizeof word) {
        memcpy(&word, bytes, sizeof word);
        twc_tape_push(word, WORD_BITS);
    }
    for (size_t i = 0; i < size; i++)
        twc_tape_push(bytes[i], 8);
}

void twc_tape_pop_bytes(volatile void *into, twc_size size)
{
    unsigned char *bytes = (unsigned char *)into;
    while (size % sizeof(twc_word) != 0)
        bytes[--size] = (unsigned char)twc_tape_pop(8);
    while (size > 0) {
        twc_word word = twc_tape_pop(WORD_BITS);
        size -= sizeof word;
        memcpy(bytes + size, &word, sizeof word);
    }
}

twc_log_mark twc_mark_log(void)
{
    return (twc_log_mark){.entries = twc_log_count(), .stream = twc_thread.lp->stream};
}

/* Returns the start of what it pushed: the entry, or the run that the entry closes. */
static const twc_log_entry *push_entry(const twc_log_entry *entry)
{
    const twc_log_entry *start = entry;
    size_t size = twc_entry_size(entry);
    if (size == 0) {
        start -= twc_run_entries(entry->old);
        twc_tape_push_bytes(start, entry->old);
        twc_tape_push(entry->old, ADDRESS_BITS);
    } else {
        twc_tape_push_bytes(&entry->old, size);
    }
    twc_tape_push(size, SIZE_BITS);
    twc_tape_push(twc_entry_address(entry), ADDRESS_BITS);
    return start;
}

static void pop_entry_into_log(void)
{
    twc_word address = twc_tape_pop(ADDRESS_BITS);
    twc_word size = twc_tape_pop(SIZE_BITS);
    twc_log_entry entry = {.place = address | size << TWC_LOG_SIZE_SHIFT};
    if (size == 0) {
        entry.old = twc_tape_pop(ADDRESS_BITS);
        twc_log_reserve(twc_run_entries(entry.old));
        twc_tape_pop_bytes(twc_thread.log_top, entry.old);
        twc_thread.log_top += twc_run_entries(entry.old);
    } else {
        twc_tape_pop_bytes(&entry.old, size);
    }
    twc_log_reserve(1);
    *twc_thread.log_top++ = entry;
}

/* The log can only be walked newest first, so the entries come off the tape oldest first. A bit
 * before each says whether there is one more. */
void twc_tape_keep_log(twc_log_mark mark)
{
    twc_tape_push(0, 1);
    const twc_log_entry *entry = twc_thread.log_top;
    while ((size_t)(entry - twc_thread.log_base) > mark.entries) {
        entry = push_entry(entry - 1);
        twc_tape_push(1, 1);
    }
    twc_word draws = (twc_thread.lp->stream - mark.stream) * STREAM_STEP_INVERSE;
    if (draws >= MANY_DRAWS)
        twc_tape_push(draws, WORD_BITS);
    if (draws > 0)
        twc_tape_push(draws < MANY_DRAWS ? draws : MANY_DRAWS, FEW_DRAWS_BITS);
    twc_tape_push(draws > 0, 1);
}

void twc_tape_undo_log(void)
{
    if (twc_tape_pop(1)) {
        twc_word draws = twc_tape_pop(FEW_DRAWS_BITS);
        twc_undraw(draws < MANY_DRAWS ? draws : twc_tape_pop(WORD_BITS));
    }
    size_t first = twc_log_count();
    while (twc_tape_pop(1))
        pop_entry_into_log();
    size_t count = twc_log_count() - first;
    if (count > 0) {
        twc_thread.log_top -= count;
        twc_log_undo(twc_thread.log_top, count);
    }
}
