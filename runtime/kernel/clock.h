/* Two clocks: cheap ticks for sampling single events, and seconds for everything else. */
#ifndef TWC_KERNEL_CLOCK_H
#define TWC_KERNEL_CLOCK_H

#include <stdint.h>

double twc_seconds(void);

static inline uint64_t twc_ticks(void)
{
#ifdef __x86_64__
    return __builtin_ia32_rdtsc();
#else
    return (uint64_t)(twc_seconds() * 1e9);
#endif
}

/* Takes a tenth of a millisecond. Call it before twc_ns_between. */
void twc_clock_calibrate(void);

/* Without the cost of reading the clock. */
double twc_ns_between(uint64_t start, uint64_t end);

#endif
