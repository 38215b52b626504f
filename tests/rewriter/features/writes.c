/* Every form of write. */
#include <assert.h>
#include <complex.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef int four_ints __attribute__((vector_size(16)));
typedef uint32_t loose_half __attribute__((may_alias));

typedef struct __attribute__((packed)) {
    char tag;
    uint64_t wide;
    struct {
        uint16_t cells[3];
    } inner;
    unsigned low : 3, straddling : 30;
} packed;

#pragma pack(push, 2)
typedef struct {
    short first;
    long second;
} tight;
#pragma pack(pop)

typedef struct {
    int x, y, rest[5];
} point;

typedef struct {
    unsigned a : 1, b : 7, c : 20;
    int negative : 5;
    bool flag : 1;
    struct {
        unsigned nested : 9;
        union {
            uint32_t word;
            unsigned char bytes[4];
        };
    };
    packed tightly;
    tight pair;
    point here, there;
    double complex z;
    long double extended;
    uint64_t punned;
    __extension__ unsigned __int128 huge;
    four_ints vector;
    volatile int port;
    bool truth;
    signed char small;
    float single;
    enum { RED, GREEN, BLUE } colour;
    uint16_t grid[3][4];
} state;

static void write_bit_fields(state *s, uint64_t input)
{
    s->a = !s->a;
    s->b += 3;
    s->c ^= input & 0xfffff;
    (*s).negative = (int)(input % 16) - 8;
    s->flag = input & 2;
    s->nested++;
    s->tightly.low--;
    s->tightly.straddling += input & 0xffff;
}

static void write_through_array(uint16_t row[4], uint16_t table[][4], uint64_t input)
{
    row[input % 4] += 5;
    *(row + 1) = (uint16_t)input;
    (input % 3)[table][2]++;
    row++;
    *row++ ^= 1;
    **table = *row;
}

static uint64_t step(state *s, uint64_t input)
{
    write_bit_fields(s, input);
    write_through_array(s->grid[input % 3], s->grid, input >> 8);
    s->bytes[input % 4] += 1;
    s->word ^= s->bytes[0];
    s->tightly.wide += input;
    s->tightly.inner.cells[input % 3] = (uint16_t)s->tightly.wide;
    s->pair.second -= 7;
    s->there = s->here;
    s->here = (point){.x = s->there.y + 1, .y = (int)(input % 100)};
    s->z += 1.0 + 0.5 * I;
    __real__ s->z *= 0.5;
    __imag__ s->z = __imag__ s->z - 0.25;
    s->extended += 0.1L;
    s->huge += input;
    s->vector += 1;
    s->vector[input % 4] ^= 3;
    s->port++;
    s->truth += input & 1;
    s->small += (int)(input % 1000);
    s->single += 0.1F;
    s->colour = (s->colour + 1) % 3;
    s->here.rest[0] = s->here.rest[1] = s->there.rest[0] + 1;
    *(input & 4 ? &s->here.x : &s->there.x) += 2;
    ((unsigned char *)&s->pair)[0]++;
    loose_half *halves = (loose_half *)&s->punned;
    halves[0] += (uint32_t)s->punned | 1;
    assert(s->negative >= -8 && s->negative < 8);

    uint64_t sum = s->a + s->b + s->c + s->negative + s->flag + s->nested + s->word;
    sum += s->tightly.wide + s->tightly.inner.cells[1] + s->tightly.low + s->tightly.straddling;
    sum += (uint64_t)s->pair.second + s->pair.first + s->here.x + s->there.x + s->here.rest[0];
    sum += (uint64_t)(cabs(s->z) * 1000) + (uint64_t)(s->extended * 1000) + (s->huge >> 64);
    sum += s->vector[0] + s->vector[3] + s->port + s->truth + s->small + s->colour + s->punned;
    return sum + (uint64_t)(s->single * 1000) + s->grid[0][0] + s->grid[1][1] + s->grid[2][2];
}

#include "model.h"
