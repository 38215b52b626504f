/* The shadow: for each byte, who has used it since the last reset, and how. A mark only ever moves
 * towards the more restrictive, and it moves before the access is made, so of two conflicting
 * accesses the second never happens. */
#ifndef TWC_UNDO_SHADOW_H
#define TWC_UNDO_SHADOW_H

#include "undo/thread.h"

typedef enum {
    TWC_READ,
    TWC_WRITE,
    TWC_HELD_SUM,
    TWC_DIRECT_SUM,
    TWC_ADOPTION, /* the only LP with held sums on the byte has made them */
    TWC_USE_COUNT
} twc_use;

typedef enum {
    TWC_UNTOUCHED,
    TWC_READ_BY_ONE,
    TWC_READ_BY_MANY,
    TWC_SUMMED_BY_ONE, /* with held sums */
    TWC_SUMMED_BY_MANY,
    TWC_ADDED_BY_ONE, /* with sums made at once, and used in no other way */
    TWC_WRITTEN_BY_ONE,
    TWC_HISTORY_COUNT
} twc_history;

typedef struct {
    twc_history history;
    uint32_t lp;      /* the first to use the byte */
    const char *site; /* of the access that gave it this history; may be null */
} twc_mark;

typedef struct {
    uintptr_t address;
    twc_mark mark;
} twc_conflict;

twc_mark twc_shadow_mark_at(uintptr_t address);

/* Whether the bytes are already marked for this use by the running LP. It changes nothing, and may
 * say no for bytes that are. */
bool twc_shadow_allows(uintptr_t address, size_t size, twc_use use);

/* Marks the bytes for the running LP. Stops at the first that cannot be, and returns false. */
bool twc_shadow_claim(uintptr_t address, size_t size, twc_use use, const char *site,
                      twc_conflict *conflict);

/* These two only while no handler runs. The visitor gets each longest run of touched bytes with one
 * history, in order of address, and the mark of its first byte. */
void twc_shadow_visit(void (*visit)(uintptr_t address, size_t size, twc_mark mark, void *context),
                      void *context);
void twc_shadow_clear(void);

#endif
