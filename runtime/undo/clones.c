/* Finds a function's variants from its address, in a hash table that constructors fill. */
#include "undo/libc/table.h"
#include "undo/obstacle.h"

#include <stdlib.h>

enum { FIRST_SLOTS = 2048 };

static const twc_clones **slots;
static size_t slot_count, used;

static const twc_clones **slot_of(twc_function plain)
{
    size_t index = (uintptr_t)plain * TWC_STREAM_STEP >> 32;
    for (;; index++) {
        const twc_clones **slot = &slots[index & (slot_count - 1)];
        if (!*slot || (*slot)->variant[TWC_PLAIN] == plain)
            return slot;
    }
}

static void grow(void)
{
    const twc_clones **old = slots;
    size_t old_count = slot_count;
    slot_count = old_count ? old_count * 2 : FIRST_SLOTS;
    slots = calloc(slot_count, sizeof(const twc_clones *));
    if (!slots)
        twc_give_up(TWC_OVERSIZE, "out of memory for the table of functions");
    for (size_t i = 0; i < old_count; i++)
        if (old[i])
            *slot_of(old[i]->variant[TWC_PLAIN]) = old[i];
    free(old);
}

void twc_register_clones(const twc_clones *table, twc_size count)
{
    for (size_t i = 0; i < count; i++) {
        if (!table[i].variant[TWC_PLAIN])
            continue;
        if (used * 2 >= slot_count)
            grow();
        const twc_clones **slot = slot_of(table[i].variant[TWC_PLAIN]);
        used += !*slot;
        *slot = &table[i];
    }
}

/* Runs before the model's constructors, so that its own definition of a libc name wins. */
__attribute__((constructor(101))) static void register_library(void)
{
    size_t count;
    const twc_clones *table = twc_library_clones(&count);
    twc_register_clones(table, count);
}

const twc_clones *twc_find_clones(twc_function plain)
{
    return slots ? *slot_of(plain) : NULL;
}

twc_function twc_clone_to_call(twc_function plain, twc_variant variant, const char *site)
{
    const twc_clones *clones = twc_find_clones(plain);
    if (clones) {
        twc_thread.site = site; /* in case it is a libc wrapper */
        return clones->variant[variant];
    }
    if (plain) /* calling null faults, as it should */
        twc_irreversible(site, "calls, through a pointer, a function that twcc did not compile");
    return plain;
}
