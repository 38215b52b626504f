/* Random variates that each take exactly one step of the stream. When a method needs more bits, it
 * hashes the ones it has.
 *
 * Exponential and normal variates use Marsaglia and Tsang's ziggurat: the density is covered by
 * layers of equal area, and nearly every draw falls where its layer is wholly under the curve, at
 * the cost of one multiplication. */
#include "undo/random.h"

#include "twcc.h"

#include <math.h>

enum { LAYERS = 256, SIGN_BIT = LAYERS };

/* The fraction of the square root of 2: its multiples keep far apart modulo 2^64. */
#define STREAM_SPACING 0x6a09e667f3bcc909UL

typedef struct {
    double
        edge[LAYERS + 1]; /* each layer's width, from the base up; the base's includes the tail */
    double height[LAYERS + 1]; /* of the density at that edge */
} ziggurat;

static ziggurat exponential, normal;
static twc_word main_stream;

twc_word twc_stream_start(uint64_t seed, uint64_t lp)
{
    return (twc_scramble(seed + TWC_STREAM_STEP) + lp * STREAM_SPACING) * TWC_STREAM_STEP;
}

void twc_seed_main_stream(uint64_t seed)
{
    main_stream = twc_stream_start(seed, UINT64_MAX);
}

static inline uint64_t draw(void)
{
    twc_word *stream = twc_thread.lp ? &twc_thread.lp->stream : &main_stream;
    return twc_scramble(*stream += TWC_STREAM_STEP);
}

static uint64_t rehash(uint64_t bits)
{
    return twc_scramble(bits + STREAM_SPACING);
}

/* In (0, 1), from the top 52 bits. */
static inline double fraction(uint64_t bits)
{
    return (double)(int64_t)(bits >> 11 | 1) * 0x1p-53;
}

uint64_t twc_random(void)
{
    return draw();
}

double twc_uniform(void)
{
    return fraction(draw());
}

/* Lemire's multiplication, with the rejection that makes it unbiased. */
uint64_t twc_below(uint64_t bound)
{
    for (uint64_t bits = draw();; bits = rehash(bits)) {
        __uint128_t product = (__uint128_t)bits * bound;
        if ((uint64_t)product >= bound || (uint64_t)product >= -bound % bound)
            return (uint64_t)(product >> 64);
    }
}

static double exponential_density(double x)
{
    return exp(-x);
}

static double exponential_inverse(double height)
{
    return -log(height);
}

static double normal_density(double x)
{
    return exp(-x * x / 2);
}

static double normal_inverse(double height)
{
    return sqrt(-2 * log(height));
}

static void build(ziggurat *table, double tail_start, double tail_area, double (*density)(double),
                  double (*inverse)(double))
{
    double area = tail_start * density(tail_start) + tail_area;
    table->edge[0] = area / density(tail_start);
    table->edge[1] = tail_start;
    for (int layer = 1; layer < LAYERS - 1; layer++)
        table->edge[layer + 1] = inverse(density(table->edge[layer]) + area / table->edge[layer]);
    for (int layer = 0; layer <= LAYERS; layer++)
        table->height[layer] = density(table->edge[layer]);
}

/* With these starts of the tails, the 256th layer ends at the peak. */
__attribute__((constructor(101))) static void build_ziggurats(void)
{
    const double exponential_tail = 7.69711747013104972;
    const double normal_tail = 3.6541528853610088;
    build(&exponential, exponential_tail, exp(-exponential_tail), exponential_density,
          exponential_inverse);
    build(&normal, normal_tail, sqrt(M_PI / 2) * erfc(normal_tail / M_SQRT2), normal_density,
          normal_inverse);
}

static double height_in_layer(const ziggurat *table, size_t layer, uint64_t bits)
{
    return table->height[layer] +
           fraction(bits) * (table->height[layer + 1] - table->height[layer]);
}

__attribute__((noinline)) static double exponential_slowly(uint64_t bits)
{
    for (;; bits = rehash(bits)) {
        size_t layer = bits % LAYERS;
        double x = fraction(bits) * exponential.edge[layer];
        if (x < exponential.edge[layer + 1])
            return x;
        bits = rehash(bits);
        if (layer == 0)
            return exponential.edge[1] - log(fraction(bits));
        if (height_in_layer(&exponential, layer, bits) < exponential_density(x))
            return x;
    }
}

double twc_exponential(double mean)
{
    uint64_t bits = draw();
    size_t layer = bits % LAYERS;
    double x = fraction(bits) * exponential.edge[layer];
    return mean * (TWC_UNLIKELY(x >= exponential.edge[layer + 1]) ? exponential_slowly(bits) : x);
}

static double normal_tail(uint64_t bits)
{
    for (;; bits = rehash(bits)) {
        double beyond = -log(fraction(bits)) / normal.edge[1];
        bits = rehash(bits);
        if (-2 * log(fraction(bits)) > beyond * beyond)
            return normal.edge[1] + beyond;
    }
}

static double normal_magnitude(uint64_t bits)
{
    for (;; bits = rehash(bits)) {
        size_t layer = bits % LAYERS;
        double x = fraction(bits) * normal.edge[layer];
        if (x < normal.edge[layer + 1])
            return x;
        bits = rehash(bits);
        if (layer == 0)
            return normal_tail(bits);
        if (height_in_layer(&normal, layer, bits) < normal_density(x))
            return x;
    }
}

double twc_normal(double mean, double deviation)
{
    uint64_t bits = draw();
    return mean + (bits & SIGN_BIT ? -deviation : deviation) * normal_magnitude(bits);
}
