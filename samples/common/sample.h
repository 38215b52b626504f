/* What the samples share: checksums, synthetic work and checks on their parameters. */
#ifndef SAMPLE_H
#define SAMPLE_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* Folds a value into a running hash. The order of the values matters. */
static inline uint64_t mix(uint64_t hash, uint64_t value)
{
    uint64_t product = (hash ^ value) * 0x9e3779b97f4a7c15U;
    return (product ^ (product >> 32)) + 1;
}

static inline uint64_t mix_words(uint64_t hash, const uint64_t *words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        hash = mix(hash, words[i]);
    return hash;
}

static inline uint64_t time_bits(double time)
{
    union {
        double time;
        uint64_t bits;
    } both = {.time = time};
    return both.bits;
}

/* An event's grain: a chain of arithmetic that the compiler cannot shorten. A step is a multiply
 * and a rotation, four cycles or about a nanosecond. A handler that watched a clock instead would
 * not give the same result twice. */
static inline uint64_t work(uint64_t value, long steps)
{
    for (long i = 0; i < steps; i++) {
        value *= 0xd6e8feb86659fd93U;
        value = value << 29 | value >> 35;
    }
    return value;
}

static inline void require(bool condition, const char *complaint)
{
    if (!condition) {
        fprintf(stderr, "error: %s\n", complaint);
        exit(2);
    }
}

/* Whatever twc_init leaves is neither its flag nor a parameter: most likely a typing mistake. */
static inline void require_no_arguments(int argc, char **argv)
{
    if (argc > 1) {
        fprintf(stderr, "error: unknown argument '%s'; --help lists the flags\n", argv[1]);
        exit(2);
    }
}

#endif
