/* libc's random numbers. In a handler, the generators with hidden state draw from the LP's stream,
 * in every mode. */
#include "twcc.h"
#include "undo/libc/wrappers.h"
#include "undo/random.h"

/* What main last seeded a generator with. It colours every LP's draws, so that a model's own seed
 * option still has an effect. */
static uint64_t main_seed;

static uint64_t draw(void)
{
    return twc_scramble(twc_random() + main_seed);
}

/* LPs that pass the same seed still get different streams, as they would get different numbers
 * from libc's one generator. Returns whether libc's is the one to seed. */
static bool seed_stream(uint64_t seed)
{
    if (twc_thread.lp)
        twc_thread.lp->stream = twc_stream_start(~seed, twc_thread.lp->id);
    else
        main_seed = twc_scramble(seed + TWC_STREAM_STEP);
    return !twc_thread.lp;
}

void twc_libc_srand(unsigned seed)
{
    if (seed_stream(seed))
        srand(seed);
}

void twc_libc_srandom(unsigned seed)
{
    if (seed_stream(seed))
        srandom(seed);
}

void twc_libc_srand48(long seed)
{
    if (seed_stream((uint64_t)seed))
        srand48(seed);
}

int twc_libc_rand(void)
{
    return twc_thread.lp ? (int)(draw() % ((uint64_t)RAND_MAX + 1)) : rand();
}

long twc_libc_random(void)
{
    return twc_thread.lp ? (long)(draw() >> 33) : random();
}

long twc_libc_lrand48(void)
{
    return twc_thread.lp ? (long)(draw() >> 33) : lrand48();
}

long twc_libc_mrand48(void)
{
    return twc_thread.lp ? (int32_t)draw() : mrand48();
}

double twc_libc_drand48(void)
{
    return twc_thread.lp ? (double)(draw() >> 16) * 0x1p-48 : drand48();
}

int twc_libc_rand_r(unsigned *state)
{
    twc_before_write(state, sizeof *state);
    return rand_r(state);
}

/* libc sets these generators' shared constants on first use, which threads must not race to. */
__attribute__((constructor(101))) static void prepare_rand48(void)
{
    unsigned short state[3] = {0};
    nrand48(state);
}

double twc_libc_erand48(unsigned short state[3])
{
    twc_before_write(state, 3 * sizeof *state);
    return erand48(state);
}

long twc_libc_nrand48(unsigned short state[3])
{
    twc_before_write(state, 3 * sizeof *state);
    return nrand48(state);
}

long twc_libc_jrand48(unsigned short state[3])
{
    twc_before_write(state, 3 * sizeof *state);
    return jrand48(state);
}
