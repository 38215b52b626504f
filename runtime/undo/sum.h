/* Sums into accumulators, as the held effects see them. */
#ifndef TWC_UNDO_SUM_H
#define TWC_UNDO_SUM_H

#include "undo/held_format.h"

void twc_perform_sum(const twc_held_head *head);

/* Turns twc_held_absorb off for good, since something could tell the order of integer sums. */
void twc_keep_sums_in_order(void);

#endif
