/* C leaves the order of these operands to the compiler. Whatever it chooses for the plain function,
 * it must choose for the clones too. */
#include <stdint.h>
#include <twcc.h>

typedef struct {
    unsigned long index, x, cells[8];
    struct {
        unsigned long left, right;
    } pairs[4];
    double real;
} state;

static unsigned long disturb(state *s)
{
    s->index = (s->index + 1) % 4;
    s->x = s->x * 3 + 1;
    s->real += 1;
    return s->x % 7;
}

static unsigned long combine(unsigned long one, unsigned long other)
{
    return one * 5 + other;
}

static uint64_t step(state *s, uint64_t input)
{
    unsigned long locals[8] = {0};
    s->cells[s->index] = disturb(s);
    s->cells[s->index] = disturb(s) + 1;
    s->cells[s->index] += disturb(s);
    s->cells[disturb(s)] = s->x;
    s->cells[disturb(s)] += s->x;
    s->cells[disturb(s)] ^= s->x;
    locals[disturb(s)] += s->x;
    s->cells[disturb(s)] = disturb(s);
    s->x = s->x + disturb(s);
    s->x += disturb(s);
    s->cells[0] += s->x * disturb(s);
    s->cells[1] += combine(s->x, disturb(s));
    s->real = s->real / (double)(1 + disturb(s));
    s->pairs[s->index] = s->pairs[disturb(s) % 4];
    s->pairs[twc_below(4)].left = twc_below(9) + twc_below(3) * 9;
    s->cells[twc_below(4)] += twc_below(9);
    s->cells[2] += combine(s->cells[twc_below(4)], twc_below(9));
    uint64_t sum = input + s->x + (uint64_t)s->real;
    for (int i = 0; i < 8; i++)
        sum = sum * 31 + s->cells[i] + locals[i] + s->pairs[i % 4].left;
    return sum;
}

#include "model.h"
