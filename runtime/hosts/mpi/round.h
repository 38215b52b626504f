/* A GVT round among ranks: a reduction by recursive doubling that never blocks. With the reports it
 * adds up the mail packets sent to each rank, so that each knows how many are still in transit. */
#ifndef TWC_HOSTS_MPI_ROUND_H
#define TWC_HOSTS_MPI_ROUND_H

#include "kernel/gvt.h"

/* `sent` counts, per rank, the packets sent to it since the previous round began. */
void twc_round_begin(const twc_report *report, const uint32_t *sent);
/* Once it returns true, `expected` is the number of packets that this round sent here. */
bool twc_round_advance(twc_report *total, uint32_t *expected);

#endif
