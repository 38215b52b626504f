/* Collects the foreign bytes that a handler writes, and scans them for owned pointers. */
#include "undo/escape.h"

#include "undo/obstacle.h"
#include "undo/owned.h"
#include "undo/ranges.h"

enum { REMEMBERED_WRITES = 16 };

typedef struct {
    const void *address;
    size_t size;
    const char *site;
} remembered_write;

static __thread twc_ranges written;
static __thread bool found_in_released_block;
/* The latest writes that could hold a pointer, to name the one that does. */
static __thread remembered_write latest[REMEMBERED_WRITES];
static __thread size_t latest_count;

void twc_escape_begin(void)
{
    written.count = 0;
    latest_count = 0;
    found_in_released_block = false;
}

void twc_escape_note_write(uintptr_t address, size_t size, const char *site)
{
    twc_ranges_add(&written, address, size);
    if (size >= sizeof(void *))
        latest[latest_count++ % REMEMBERED_WRITES] =
            (remembered_write){(const void *)address, size, site};
}

static bool holds_pointer(twc_range range)
{
    return twc_holds_owned_pointer((const void *)range.start, range.end - range.start);
}

/* No range reaches across a block's ends, since malloc keeps a header between blocks. */
void twc_escape_release(const void *block, size_t size)
{
    size_t kept = 0;
    for (size_t i = 0; i < written.count; i++) {
        twc_range range = written.range[i];
        if (range.start - (uintptr_t)block >= size)
            written.range[kept++] = range;
        else if (holds_pointer(range))
            found_in_released_block = true;
    }
    written.count = kept;
    latest_count = 0;
}

static const char *escaping_site(void)
{
    for (size_t i = 0; i < latest_count && i < REMEMBERED_WRITES; i++)
        if (twc_holds_owned_pointer(latest[i].address, latest[i].size))
            return latest[i].site;
    return NULL;
}

void twc_escape_end(void)
{
    bool found = found_in_released_block;
    for (size_t i = 0; i < written.count && !found; i++)
        found = holds_pointer(written.range[i]);
    const char *site = found ? escaping_site() : NULL;
    twc_escape_begin();
    if (found)
        twc_meet_obstacle(TWC_POINTER_ESCAPE, site,
                          "stores a pointer to an LP's memory where other LPs can reach it");
}

void twc_escape_close(void)
{
    twc_ranges_free(&written);
}
