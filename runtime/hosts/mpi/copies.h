/* The messages that other ranks sent here, by the name that an anti-message would give: the
 * sender's rank and the address of its original. */
#ifndef TWC_HOSTS_MPI_COPIES_H
#define TWC_HOSTS_MPI_COPIES_H

#include "kernel/message.h"

/* Entries below `gvt` may be forgotten. A name that is used again replaces the earlier entry. */
void twc_remember_copy(uint32_t rank, uint64_t original, twc_message *copy, double gvt);
twc_message *twc_find_copy(uint32_t rank, uint64_t original);
void twc_forget_copies(void);

#endif
