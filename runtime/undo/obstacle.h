/* How the undo layer tells its host that an event cannot go on, and keeps signals out of its own
 * critical sections. */
#ifndef TWC_UNDO_OBSTACLE_H
#define TWC_UNDO_OBSTACLE_H

#include "undo/thread.h"

#include <stdatomic.h>

/* Whether a handler is running that may yet be undone. */
static inline bool twc_is_speculating(void)
{
    return twc_thread.lp && twc_thread.effects != TWC_PERFORM;
}

/* The site of the library call under way, or null. Only watched code keeps it up to date. */
static inline const char *twc_call_site(void)
{
    return twc_thread.variant == TWC_WATCHED ? twc_thread.site : NULL;
}

/* May not return, so hold no lock and no memory. Does nothing outside a handler. */
void twc_meet_obstacle(twc_obstacle obstacle, const char *site, const char *detail);

/* Meets TWC_OVERSIZE if speculation may not use this many bytes. */
static inline void twc_limit_speculation(size_t bytes, const char *detail)
{
    if (TWC_UNLIKELY(bytes > twc_speculation_limit) && twc_thread.effects == TWC_HOLD)
        twc_meet_obstacle(TWC_OVERSIZE, twc_call_site(), detail);
}

/* Meets the obstacle, and aborts the process if the host lets the event go on. */
_Noreturn void twc_give_up(twc_obstacle obstacle, const char *detail);

/* These bracket code that a signal must not abandon. They nest. */
static inline bool twc_begin_busy(void)
{
    bool was_busy = twc_thread.busy;
    twc_thread.busy = true;
    atomic_signal_fence(memory_order_seq_cst);
    return was_busy;
}

static inline void twc_end_busy(bool was_busy)
{
    atomic_signal_fence(memory_order_seq_cst);
    twc_thread.busy = was_busy;
}

#endif
