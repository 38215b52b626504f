/* A host's view of the calling thread's undo context. A host fills in twc_thread's lp, variant,
 * effects, logs_owned, uses_lp_heap and obstacle, runs a handler, and then takes away what the
 * handler left in the log, on the tape and among the held effects. */
#ifndef TWC_UNDO_THREAD_H
#define TWC_UNDO_THREAD_H

#include "twcc_undo.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Readies this thread to run handlers from frames below `host_frame`. May be called again, to move
 * that boundary. */
void twc_thread_open(const void *host_frame);
/* Frees the thread's buffers. */
void twc_thread_close(void);

/* An event whose log, tape, held effects or new heap pass this many bytes meets TWC_OVERSIZE,
 * unless its effects are TWC_PERFORM or TWC_DROP. It stops an endless speculative loop from eating
 * the machine. Set only while no handler runs. */
extern size_t twc_speculation_limit;

/* The clones of a function, or null if twcc never saw it. */
const twc_clones *twc_find_clones(twc_function plain);

/* Restores what the entries describe, newest first. */
void twc_log_undo(const twc_log_entry *entries, size_t count);

static inline size_t twc_log_count(void)
{
    return (size_t)(twc_thread.log_top - twc_thread.log_base);
}

static inline size_t twc_tape_bit_count(void)
{
    return (size_t)(twc_thread.tape_top - twc_thread.tape_base) * 64 + twc_thread.tape_bits;
}

static inline void twc_tape_clear(void)
{
    twc_thread.tape_top = twc_thread.tape_base;
    twc_thread.tape_word = 0;
    twc_thread.tape_bits = 0;
}

#endif
