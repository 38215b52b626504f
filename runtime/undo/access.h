/* What code that twcc does not rewrite, the libc wrappers and hosts, calls before it touches a
 * model's memory. It does what the running variant would have done. */
#ifndef TWC_UNDO_ACCESS_H
#define TWC_UNDO_ACCESS_H

#include "undo/obstacle.h"

/* Whether the code that runs now is one of the rewritten variants. */
static inline bool twc_is_instrumented(void)
{
    return twc_thread.variant != TWC_PLAIN && twc_thread.lp;
}

/* Whether reads matter, for callers that must work to learn their extent. */
static inline bool twc_watches_reads(void)
{
    return twc_thread.variant == TWC_WATCHED && twc_is_speculating();
}

static inline void twc_before_read(const volatile void *address, size_t size)
{
    if (twc_watches_reads())
        twc_watch_read(address, size, twc_thread.site);
}

static inline void twc_before_write(const volatile void *address, size_t size)
{
    if (!twc_is_instrumented() || size == 0)
        return;
    twc_limit_speculation(size, "overwrites too much memory");
    if (twc_thread.variant == TWC_WATCHED)
        twc_watch_write(address, size, twc_thread.site);
    else if (!twc_is_owned(address) && !twc_is_on_stack(address))
        twc_foreign_write(address, size);
    else if (twc_thread.logs_owned && twc_is_owned(address))
        twc_log(address, size);
}

/* Announces a read of up to `limit` elements that stops after one equal to `last`. Elements are
 * chars or wchar_ts, as `width` says. */
void twc_before_search(const void *start, size_t width, size_t limit, int last);

static inline void twc_before_string_read(const char *string)
{
    if (twc_watches_reads())
        twc_before_search(string, 1, SIZE_MAX, '\0');
}

#endif
