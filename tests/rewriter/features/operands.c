/* Each operand is evaluated once, and unevaluated operands stay so. */
#include <assert.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <tgmath.h>

typedef struct {
    unsigned calls, untouched, other;
    unsigned long cells[8], wide;
    struct {
        unsigned field : 4;
    } bits[8];
    double real;
} state;

typedef struct {
    int left, right;
} pair;

#define LARGER(one, other)                                                                         \
    __extension__({                                                                                \
        __typeof__(one) first = (one), second = (other);                                           \
        first > second ? first : second;                                                           \
    })
#define RETURN_IF(condition, value)                                                                \
    __extension__({                                                                                \
        if (condition)                                                                             \
            return (value);                                                                        \
        0;                                                                                         \
    })

static unsigned next_index(state *s)
{
    return s->calls++ % 8;
}

static unsigned add_narrow(state *s)
{
    return s->other += 1;
}

static unsigned add_wide(state *s)
{
    return s->other += 100;
}

static pair *same_pair(pair *given)
{
    return given;
}

static pair make_pair(state *s)
{
    return (pair){(int)next_index(s), 2};
}

static unsigned leave_early(state *s, uint64_t input)
{
    s->other++;
    s->other += RETURN_IF(input & 1, s->other);
    return ++s->other;
}

static unsigned long use_variable_lengths(state *s, int rows, unsigned long (*table)[rows])
{
    unsigned long local[next_index(s) + 1];
    local[0] = sizeof local;
    table[1][rows - 1] += local[0];
    return sizeof(char[next_index(s) + 1]) + (*table)[0]++;
}

static uint64_t step(state *s, uint64_t input)
{
    unsigned calls = s->calls;
    s->cells[next_index(s)] += input;
    s->cells[next_index(s)]++;
    s->bits[next_index(s)].field += 1;
    s->cells[s->calls++ % 8] = input >> 3;
    s->wide += (unsigned long)make_pair(s).left;
    s->wide += use_variable_lengths(s, 4, (unsigned long(*)[4])s->cells);
    assert(s->calls == calls + 7);

    size_t size = sizeof(s->untouched++) + _Alignof(__typeof__(s->untouched = 1));
    __typeof__(s->untouched++) copy =
        _Generic(s->untouched++, unsigned: 1, default: s->untouched--);
    size += __builtin_choose_expr(1, 2, s->untouched++) + __builtin_constant_p(s->untouched++);
    if (input == 0 && s->untouched++)
        size++;
    assert(s->untouched == 0);

    _Generic(input, uint64_t: s->wide, default: s->real) += 3;
    _Generic(input, uint64_t: s->other, default: s->untouched)++;
    __builtin_choose_expr(0, s->untouched, s->other) ^= 5;
    size += _Generic(input, int: add_narrow, default: add_wide)(s);
    s->wide += LARGER(s->other++, 3U);
    s->wide += __extension__(s->other++ ?: s->calls++);
    size += leave_early(s, input);
    same_pair(&(pair){1, 2})->left += 1;
    size += (size_t)same_pair(&(pair){3, 4})->right + (size_t)(int[]){5, 6}[input & 1];
    size += offsetof(state, cells[input % 8]);
    s->real = sqrt(s->real + 2);
    return size + copy + s->wide + s->other + s->cells[input % 8] + s->bits[input % 8].field +
           (uint64_t)(s->real * 1e6);
}

#include "model.h"
