/* A hash table with open addressing. Nothing is deleted singly: a full table is rebuilt without the
 * entries that have committed. */
#include "hosts/mpi/copies.h"

#include "kernel/error.h"

#include <stdlib.h>

enum { MIN_BITS = 10, ADDRESS_BITS = 48 };

typedef struct {
    uint64_t name; /* 0 in an empty slot */
    twc_message *copy;
    double time;
} entry;

static entry *table;
static unsigned bits;
static size_t used;

static uint64_t name_of(uint32_t rank, uint64_t original)
{
    return original ^ (uint64_t)rank << ADDRESS_BITS;
}

static entry *slot_for(uint64_t name)
{
    size_t index = name * 0x9e3779b97f4a7c15U >> (64 - bits);
    while (table[index].name && table[index].name != name)
        index = (index + 1) & (((size_t)1 << bits) - 1);
    return &table[index];
}

static void rebuild(double gvt)
{
    entry *old = table;
    size_t old_size = old ? (size_t)1 << bits : 0;
    size_t kept = 0;
    for (size_t i = 0; i < old_size; i++)
        if (old[i].name && old[i].time >= gvt)
            old[kept++] = old[i];
    used = kept;
    for (bits = MIN_BITS; (size_t)1 << bits < 3 * used;)
        bits++;
    table = twc_allocate((size_t)1 << bits, sizeof *table);
    for (size_t i = 0; i < kept; i++)
        *slot_for(old[i].name) = old[i];
    free(old);
}

void twc_remember_copy(uint32_t rank, uint64_t original, twc_message *copy, double gvt)
{
    if (!table || used > ((size_t)5 << bits) / 8)
        rebuild(gvt);
    entry *slot = slot_for(name_of(rank, original));
    used += !slot->name;
    *slot = (entry){name_of(rank, original), copy, copy->time};
}

twc_message *twc_find_copy(uint32_t rank, uint64_t original)
{
    return slot_for(name_of(rank, original))->copy;
}

void twc_forget_copies(void)
{
    free(table);
    table = NULL;
}
