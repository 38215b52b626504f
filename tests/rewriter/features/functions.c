/* Every kind of function and call. */
#include <assert.h>
#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef struct node {
    struct node *next;
    unsigned long value;
} node;

typedef struct {
    unsigned long count[8];
    node nodes[3];
    void (*action)(unsigned long *);
} state;

static int is_constructed;

static void __attribute__((constructor)) construct(void)
{
    is_constructed++;
}

static void increment(unsigned long *target)
{
    ++*target;
}

static inline __attribute__((always_inline)) void decrement(unsigned long *target)
{
    --*target;
}

inline void triple(unsigned long *target)
{
    *target *= 3;
}
extern inline void triple(unsigned long *target);

extern inline __attribute__((gnu_inline, always_inline)) void flip(unsigned long *target)
{
    *target = ~*target;
}

void __attribute__((weak)) replaceable(unsigned long *target)
{
    *target += 5;
}

void __attribute__((section(".text.model"), noinline)) placed(unsigned long *target)
{
    *target += 7;
}

void also_placed(unsigned long *target) __attribute__((alias("placed")));

#if __STDC_VERSION__ <= 201710L
static void old_style(target, amount) char amount;
unsigned long *target;
{
    *target += (unsigned long)amount;
}
#endif

static void add_all(unsigned long *target, int count, ...)
{
    va_list arguments;
    va_start(arguments, count);
    while (count-- > 0)
        *va_arg(arguments, unsigned long *) += ++*target;
    va_end(arguments);
}

static unsigned descend(state *s, unsigned depth);

static unsigned ascend(state *s, unsigned depth)
{
    s->count[depth % 8] += depth;
    return depth == 0 ? 0 : descend(s, depth - 1);
}

static unsigned descend(state *s, unsigned depth)
{
    if (s->count[depth % 8]++ % 5 == 0)
        return depth;
    return ascend(s, depth) + 1;
}

static unsigned fibonacci(unsigned n)
{
    return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2);
}

static void (*choose_action(uint64_t input))(unsigned long *)
{
    static void (*const actions[])(unsigned long *) = {increment, triple, &placed};
    return actions[input % 3];
}

static void visit(node *node)
{
    for (; node; node = node->next)
        node->value++;
}

static void count_exit(unsigned long **target)
{
    **target += 11;
}

static void clean_up(state *s, uint64_t input)
{
    __attribute__((cleanup(count_exit))) unsigned long *counter = &s->count[6];
    if (input & 1)
        return;
    s->count[5]++;
}

static const char *own_name(state *s)
{
    s->count[4] += sizeof(__extension__ __PRETTY_FUNCTION__);
    return __func__;
}

static struct result {
    unsigned long old;
} exchange(unsigned long *target, struct result with)
{
    struct result had = {*target};
    *target = with.old;
    return had;
}

static uint64_t step(state *s, uint64_t input)
{
    unsigned long local = 0;
    increment(&local);
    increment(&s->count[0]);
    decrement(input & 1 ? &local : &s->count[1]);
    triple(&s->count[0]);
    flip(&s->count[2]);
    replaceable(&s->count[2]);
    also_placed(&s->count[3]);
    placed(&local);
#if __STDC_VERSION__ <= 201710L
    old_style(&s->count[3], 2);
#endif
    add_all(&s->count[4], 2, &local, &s->count[5]);
    local += descend(s, input % 6);
    local += fibonacci(input % 5);
    s->action = choose_action(input >> 8);
    s->action(&s->count[7]);
    (**s->action)(&local);
    (increment)(&s->count[7]);
    double (*curve)(double) = input & 2 ? sin : cos;
    void *(*fill)(void *, int, size_t) = memset;
    fill(&s->count[input % 2], 1, 1);
    s->nodes[0].next = &s->nodes[1 + input % 2];
    visit(s->nodes);
    clean_up(s, input);
    local += exchange(&s->count[1], (struct result){input}).old;
    assert(strcmp(own_name(s), "own_name") == 0 && is_constructed == 1);
    for (int i = 0; i < 8; i++)
        local = local * 31 + s->count[i];
    return local + s->nodes[1].value + (uint64_t)(100 + 100 * curve((double)(input % 7)));
}

#include "model.h"
