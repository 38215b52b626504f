/* Accesses that are announced by hand. */
#include "undo/access.h"

#include "twcc.h"
#include "undo/watch.h"

#include <wchar.h>

void twc_before_search(const void *start, size_t width, size_t limit, int last)
{
    if (!twc_watches_reads() || !twc_watch_minds_reading(start))
        return;
    /* Each element is claimed before it is looked at, or finding the end would itself race. */
    for (const unsigned char *at = start; limit > 0; limit--, at += width) {
        twc_watch_read(at, width, twc_thread.site);
        if (width == 1 ? *at == (unsigned char)last : *(const wchar_t *)at == (wchar_t)last)
            return;
    }
}

void twc_will_write(const volatile void *address, size_t size)
{
    twc_before_write(address, size);
}
