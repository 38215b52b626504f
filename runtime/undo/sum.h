/* Sums into accumulators, as the held effects see them. */
#ifndef TWC_UNDO_SUM_H
#define TWC_UNDO_SUM_H

#include "undo/held_format.h"

void twc_perform_sum(const twc_held_head *head);

/* Makes now those sums among uncommitted effects that touch the bytes. Their records become
 * TWC_HELD_MADE_SUM, for the second function to take back if the event is undone. */
void twc_make_held_sums(void *effects, size_t size, uintptr_t address, size_t bytes);
void twc_unmake_held_sums(const void *effects, size_t size);

/* Turns twc_held_absorb off for good, since something could tell the order of integer sums. */
void twc_keep_sums_in_order(void);

#endif
