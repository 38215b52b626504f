/* What the ranks do together while nothing is speculative. These are the twc_cluster_host's. */
#ifndef TWC_HOSTS_MPI_TURNS_H
#define TWC_HOSTS_MPI_TURNS_H

#include "kernel/team.h"

uint32_t twc_turns_agree_on_workers(uint32_t proposal);
void twc_turns_take(void (*work)(void));
void twc_turns_step(bool run);
void twc_turns_settle(twc_stretch *stretch);
void twc_turns_fail(void);
void twc_turns_merge_statistics(void);
void twc_turns_leave(void);

#endif
