/* A static local is one object, whichever variant of its function runs. */
#include <stdint.h>
#include <stdio.h>
#include <twcc.h>

typedef struct {
    const char *name;
    unsigned long steps;
} state;

static unsigned long *slot_of(twc_id lp, unsigned long amount)
{
    static unsigned long slots[4], *const first = slots;
    first[lp] += amount;
    return &slots[lp];
}

static unsigned long add_with_local_type(twc_id lp, unsigned long amount)
{
    enum { COUNT = 4 };
    typedef struct {
        unsigned long sum;
    } cell;
    static cell cells[COUNT] = {{1}, {2}};
    static struct tagged {
        int step;
    } const steps[] = {{3}, {5}};
    cells[lp].sum += amount * (unsigned long)steps[sizeof steps / sizeof *steps - 1].step;
    return cells[lp].sum;
}

static const char *name_of(state *s)
{
    static const char name[] = "name";
    s->steps++;
    {
        static const char name[] = "inner";
        s->steps += sizeof name;
    }
    return name;
}

static uint64_t step(state *s, uint64_t input)
{
    static _Thread_local state *current;
    current = s;
    const char *name = name_of(current);
    uint64_t is_same = !s->name || s->name == name;
    s->name = name;
    return is_same + *slot_of(twc_self(), input % 10) + add_with_local_type(twc_self(), input % 7) +
           s->steps;
}

/* The plain variants must see what the clones did. */
static void __attribute__((destructor)) report_statics(void)
{
    printf("%lu %lu\n", *slot_of(1, 0), add_with_local_type(1, 0));
}

#include "model.h"
