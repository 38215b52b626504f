/* --chaos. The LPs are dealt out to several workers per thread, which run in random turns of random
 * length and so send each other real stragglers. Now and then an LP also rolls back for no reason,
 * which exercises undoing even in a model whose LPs never talk. Nothing here reads a clock. */
#ifndef TWC_KERNEL_CHAOS_H
#define TWC_KERNEL_CHAOS_H

#include <stdint.h>

enum { TWC_CHAOS_WORKERS = 4 }; /* at least so many, over all threads */

/* A number below `sides`. */
uint32_t twc_roll(uint64_t *dice, uint32_t sides);

struct twc_worker;

void twc_roll_back_on_a_whim(struct twc_worker *worker);

#endif
