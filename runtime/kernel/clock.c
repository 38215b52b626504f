#include "kernel/clock.h"

#include <time.h>

static double ns_per_tick = 1;
static uint64_t reading_ticks;

double twc_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

void twc_clock_calibrate(void)
{
    twc_seconds(); /* the first call is slow */
    double start = twc_seconds(), elapsed = 0;
    uint64_t first = twc_ticks();
    reading_ticks = UINT64_MAX;
    while (elapsed < 1e-4) {
        uint64_t before = twc_ticks(), cost = twc_ticks() - before;
        if (cost < reading_ticks)
            reading_ticks = cost;
        elapsed = twc_seconds() - start;
    }
    ns_per_tick = elapsed * 1e9 / (double)(twc_ticks() - first);
}

double twc_ns_between(uint64_t start, uint64_t end)
{
    /* Never 0: the policies divide by these. */
    return end > start + reading_ticks ? (double)(end - start - reading_ticks) * ns_per_tick : 0.5;
}
