/* Globals that LPs may use side by side: sums, slots and thread-local context. */
#include <stdint.h>
#include <stdio.h>
#include <twcc.h>

typedef struct {
    unsigned long steps;
} state;

static double real_sum;
static float single_sum;
static unsigned char narrow_sum;
static long histogram[4];
static struct {
    int up, down;
} tally;
static unsigned long slots[4];
static _Thread_local state *context;
static TWC_IGNORE _Thread_local unsigned long attempts;

static void add_to(long *counter)
{
    *counter += 2;
}

static state *enter(state *s)
{
    attempts++;
    return s;
}

static uint64_t step(state *s, uint64_t input)
{
    context = enter(s);
    context->steps++;
    real_sum += 1.0 / (double)(1 + input % 97);
    real_sum -= (int)(input % 3);
    single_sum = single_sum + 0.1 * (double)(input % 5);
    narrow_sum += 77;
    histogram[input % 4]++;
    add_to(&histogram[0]);
    for (int i = 0; i < 2; i++, --tally.down)
        (void)(tally.up = i + tally.up);
    slots[twc_self()] = slots[twc_self()] * 3 + input;
    return slots[twc_self()] + context->steps;
}

static void __attribute__((destructor)) report_sums(void)
{
    printf("%a %a %d %ld %ld %d %d\n", real_sum, single_sum, narrow_sum, histogram[0], histogram[3],
           tally.up, tally.down);
}

#include "model.h"
