/* Learns which sums go to one LP's own slot, and must be made at once because the LP also uses the
 * value, and which go to accumulators, and must be held. What it learns outlives the shadow. */
#ifndef TWC_UNDO_DEMOTION_H
#define TWC_UNDO_DEMOTION_H

#include <stdbool.h>
#include <stdint.h>

typedef enum { TWC_ACCUMULATOR, TWC_SLOT } twc_sum_role;

/* The best guess for a byte that nothing has used since the last reset. */
twc_sum_role twc_guess_role(const char *site, uintptr_t address);

/* Records that the guess for this byte was wrong. Returns false if starting again cannot help: the
 * byte has been seen in both roles, or there have been too many new starts. */
bool twc_learn_role(const char *site, uintptr_t address, twc_sum_role role);

/* Call at each reset of the shadow. */
void twc_demotion_restart(void);

#endif
