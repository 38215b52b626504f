/* Hands the runtime a forward and a reverse function for a handler, in place of twcc's.
 *
 * Like the reverse code that people write for other engines, these pairs log nothing, so they
 * cannot undo an event that faults half-way. Only `--strategy=reverse` can use them. */
#ifndef PAIRS_H
#define PAIRS_H

#include <twcc_generated.h>

static void refuse_other_strategies(void)
{
    require(false, "this program has hand-written reverse code only: use --strategy=reverse");
}

#define PAIR(handler, forward, reverse)                                                            \
    TWC_CLONES(handler, refuse_other_strategies, refuse_other_strategies, refuse_other_strategies, \
               forward, reverse)

/* These models' init and finish share nothing that needs watching. */
#define AS_IT_IS(handler) TWC_CLONES(handler, 0, 0, handler, 0, 0)

#endif
