/* Which worker runs which LP. LPs go in blocks of neighbouring ids, few enough for the table to
 * stay in the first-level cache. The partition changes only while no worker runs. */
#ifndef TWC_KERNEL_PARTITION_H
#define TWC_KERNEL_PARTITION_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

enum { TWC_MAX_BLOCKS = 4096 };

typedef struct {
    unsigned shift;
    uint32_t blocks;
    uint32_t workers;                  /* in all processes */
    uint32_t first_local, local_count; /* those in this one */
    uint16_t owner[TWC_MAX_BLOCKS];
} twc_partition_table;

extern twc_partition_table twc_partition;
/* Sampled nanoseconds of handler time. Only a block's worker adds to it. */
extern _Atomic uint64_t twc_block_load[TWC_MAX_BLOCKS];

static inline uint32_t twc_block_of(uint32_t lp)
{
    return lp >> twc_partition.shift;
}

static inline uint32_t twc_owner_of(uint32_t lp)
{
    return twc_partition.owner[twc_block_of(lp)];
}

/* In another process. */
static inline bool twc_is_far(uint32_t worker)
{
    return worker - twc_partition.first_local >= twc_partition.local_count;
}

/* Gives each rank, and each of its workers, an equal run of ids. Under --chaos a rank's LPs are
 * dealt out to its workers at random. Sets the model's range of local LPs. */
void twc_partition_evenly(uint32_t workers_per_rank, uint32_t rank, uint32_t ranks);

/* Fills in `owner` so that the workers' loads are about equal. Returns the highest of them. */
double twc_balance(const double *load, uint32_t blocks, uint32_t workers, uint16_t *owner);

#endif
