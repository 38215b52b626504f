/* An LP whose handler was abandoned waits, until either its past changes or GVT reaches the event.
 */
#ifndef TWC_KERNEL_SUSPEND_H
#define TWC_KERNEL_SUSPEND_H

#include "kernel/worker.h"

void twc_suspend(twc_worker *worker, twc_message *message, twc_hindrance hindrance);
/* For a suspended LP's message: sets it aside, or resumes the LP if it comes first. */
bool twc_park(twc_worker *worker, twc_message *message);
/* Its messages go back to the queue. */
void twc_resume(twc_worker *worker, twc_lp *lp);
/* Null if no LP is suspended. */
const twc_suspension *twc_earliest_suspension(const twc_worker *worker);

#endif
