/* Random streams. A stream is a position that each draw advances by TWC_STREAM_STEP. */
#ifndef TWC_UNDO_RANDOM_H
#define TWC_UNDO_RANDOM_H

#include "undo/thread.h"

/* The streams of n LPs start at least 2^62 / n draws apart. */
twc_word twc_stream_start(uint64_t seed, uint64_t lp);

/* Seeds the stream that serves draws outside any handler. */
void twc_seed_main_stream(uint64_t seed);

/* The finaliser of SplitMix64, with David Stafford's constants. */
static inline uint64_t twc_scramble(uint64_t bits)
{
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9UL;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebUL;
    return bits ^ bits >> 31;
}

#endif
