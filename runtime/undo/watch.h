/* Proves at run time that LPs do not share mutable memory.
 *
 * Watched code reports each access before it happens, and a shadow of each byte remembers who has
 * used it, and how. A byte may be read by many LPs, summed into by many, or used freely by one.
 * Anything else is an obstacle. A thread-local byte is scratch: an event may read it once it has
 * written it, and the last value is stored to the main thread's copy at commit.
 *
 * Under TWC_PERFORM nothing is shadowed or logged, and only escapes are looked for. */
#ifndef TWC_UNDO_WATCH_H
#define TWC_UNDO_WATCH_H

#include "undo/thread.h"

/* Forgets all accesses, which is sound once everything has committed. Owned memory is shadowed too
 * if a pointer to it has escaped. Call on the main thread, while no handler runs. */
void twc_watch_reset(bool shadow_owned);

/* Bracket each run of a watched handler. `event` is what the host hands the handler beside the
 * payload; reads of either need no shadow. The end may report TWC_POINTER_ESCAPE, and is left out
 * when the handler is abandoned. */
void twc_watch_begin(const void *state, size_t state_size, const void *event, size_t event_size,
                     const void *payload, size_t payload_size);
void twc_watch_end(void);

/* What the latest twc_watch_reset was told. */
extern bool twc_watch_shadows_owned;

/* Whether twc_watch_read has anything to do for the object at this address. */
bool twc_watch_minds_reading(const volatile void *address);

/* Comes before a sum. Returns where to add it at commit, or null if it is to be made at once. */
void *twc_watch_sum(volatile void *target, size_t size, const char *site);

/* Comes before a free: to other LPs that is a write, though there is nothing to log. */
void twc_watch_release(const void *block, size_t size);

#endif
