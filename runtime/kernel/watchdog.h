/* Abandons a speculative handler that runs too long, since it may be looping on a state that never
 * occurs in event order. If it was only slow, the sequential kernel runs it and the allowance
 * grows. */
#ifndef TWC_KERNEL_WATCHDOG_H
#define TWC_KERNEL_WATCHDOG_H

#include <stdbool.h>

/* Bracket a thread's speculation. */
void twc_watchdog_open(void);
void twc_watchdog_close(void);

/* Whether it would have abandoned the running handler, but found it inside a library. */
bool twc_watchdog_is_impatient(void);

/* An event that took this long turned out to be real. Call while no thread speculates. */
void twc_watchdog_allow(double seconds);

#endif
