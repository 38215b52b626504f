/* The --memory cap.
 *
 * Each worker has a quota, so that no counter is shared. With every report it gives up some of what
 * it has not used, and after every round it gets a share of what nobody holds. An event that does
 * not fit is undone and waits. Then, in this order: fossils are collected; whatever was kept for
 * coasting is freed and checkpoints are pruned; the latest events are cancelled back. If the
 * waiting event holds GVT back, all free memory goes to it and no other event runs. If that is
 * still too little, the workers halt and the sequential kernel, which saves nothing, runs for a
 * while. */
#ifndef TWC_KERNEL_BUDGET_H
#define TWC_KERNEL_BUDGET_H

#include "kernel/worker.h"

void twc_budget_open(twc_worker *worker);

/* Whether the message's event may take `charge` more bytes. It has taken `taken` already. */
bool twc_afford(twc_worker *worker, const twc_message *message, int64_t charge, int64_t taken);

void twc_budget_report(twc_worker *worker, twc_report *report);
/* Acts on a round's reports, after the commit. Returns false if the workers must halt. */
bool twc_budget_review(twc_worker *worker, const twc_report *total);

#endif
