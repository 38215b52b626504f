/* --mode=verify: runs in event order, and does, undoes, compares and redoes every event, once for
 * each way in which it could be undone. */
#ifndef TWC_KERNEL_VERIFY_H
#define TWC_KERNEL_VERIFY_H

/* Runs until twc_stats.ending is set. */
void twc_verify(void);

#endif
