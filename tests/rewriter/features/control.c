/* Branches, loops, switches and jumps, as reverse code must retrace them. */
#include <setjmp.h>
#include <stdint.h>
#include <twcc.h>

typedef struct {
    unsigned long count[8], total;
    int limit;
    unsigned stack[16], depth;
} state;

#define BUMP(s, i)                                                                                 \
    do {                                                                                           \
        if ((s)->count[i] & 1)                                                                     \
            break;                                                                                 \
        (s)->total += (i);                                                                         \
    } while (0)

static int leave_early(state *s, uint64_t input)
{
    s->count[0]++;
    if (s->count[0] % 3 == 0)
        return 1;
    unsigned slot = s->total % 8;
    s->total += 2;
    if (input & 1) {
        s->count[slot]++;
        if (s->count[slot] & 2)
            return (int)s->count[1]++;
    } else {
        s->count[2] ^= input;
    }
    if (s->total & 4) {
        s->count[3]--;
    } else {
        return 3;
    }
    s->count[slot] += 3;
    return 4;
}

static void run_loops(state *s, uint64_t input)
{
    s->limit = (int)(input % 9);
    for (int i = 0; i < s->limit; i++)
        s->count[i] += (unsigned)i;
    int k = 5, first = k;
    for (k = 7; k >= 2; k--)
        s->count[k] ^= s->count[first] & 0 ? 1U : (unsigned)(k + first);
    for (unsigned i = 1; i <= input % 4; ++i)
        for (size_t j = i; j > 0; j--)
            s->count[i + j]++;
    for (int i = 0; i < s->limit; i++)
        s->limit--;
    for (int i = 0; i < 8; i++) {
        if (s->count[i] % 5 == 0)
            continue;
        if (s->count[i] % 7 == 0)
            break;
        s->count[i]++;
    }
    while (twc_uniform() < 0.9)
        s->total++;
    do
        s->total += 3;
    while (s->total % 5);
    for (s->depth = 0; s->depth < input % 4; s->depth++)
        s->stack[s->depth] += 2;
    s->stack[s->depth++] = (unsigned)input;
    s->total += s->stack[--s->depth];
    BUMP(s, 3);
}

static void choose(state *s, uint64_t input)
{
    switch (input % 5) {
    case 0:
    case 1:
        s->count[0]++;
        break;
    case 2:
        return;
    default:
        s->count[1] -= 2;
    }
    for (int i = 0; i < 3; i++)
        switch (s->total++ % 6) {
        case 0:
            if (input & 8)
                break;
            __attribute__((fallthrough));
        case 1: {
            unsigned long old = s->count[2];
            s->count[2] = input;
            s->count[3] += old;
            break;
        }
        case 2 ... 3:
            continue;
        case 4:
            s->count[4]++;
            return;
        }
    switch (input >> 8 & 3) {
    case 0:
        s->count[5]++;
        /* fall through */
    case 1:
        s->count[6]++;
    }
}

static void jump_into_loop(state *s, uint64_t input)
{
    __label__ done;
    int i = 1;
    if (input & 1)
        goto inside;
    for (i = 0; i < 3; i++) {
        s->count[i]++;
    inside:
        s->total += (unsigned)i;
        if (s->total % 11 == 0)
            goto done;
    }
    static const void *const targets[] = {&&once, &&done};
    goto *targets[input >> 1 & 1];
once:
    s->total++;
done:
    s->count[7]++;
}

static void unroll(state *s, unsigned count)
{
    unsigned rounds = (count + 1) / 2;
    switch (count % 2) {
    case 0:
        do {
            s->total += 2;
            __attribute__((fallthrough));
        case 1:
            s->count[rounds]++;
        } while (--rounds > 0);
    }
#pragma GCC unroll 2
    while (s->total % 3)
        s->total++;
}

static void throw_if_odd(state *s, jmp_buf handler)
{
    if (++s->count[4] & 1)
        longjmp(handler, 1);
    s->count[5]++;
}

static void catch_jump(state *s)
{
    jmp_buf handler;
    if (setjmp(handler) == 0)
        throw_if_odd(s, handler);
    else
        s->count[6]++;
    __asm__ volatile("" ::: "memory");
}

static void hide_names(state *s, uint64_t input)
{
    unsigned long slot = s->total++ % 8;
    s->count[slot]++;
    {
        s->count[slot] += 2;
        unsigned long slot = s->total++ % 7;
        if (input & 16)
            return;
        s->count[slot] += 3;
    }
    s->count[slot] += 4;
}

static uint64_t step(state *s, uint64_t input)
{
    uint64_t sum = (uint64_t)leave_early(s, input);
    run_loops(s, input >> 4);
    choose(s, input >> 12);
    jump_into_loop(s, input >> 24);
    unroll(s, 1 + (input >> 28) % 6);
    catch_jump(s);
    hide_names(s, input >> 32);
    if (input & 64 && s->count[0]++ & 1)
        s->total++;
    (void)(input & 128 || twc_below(2) ? s->count[1]++ : s->count[2]--);
    for (int i = 0; i < 8; i++)
        sum = sum * 31 + s->count[i];
    return sum + s->total + (uint64_t)s->limit + s->stack[input % 4];
}

#include "model.h"
