/* A copy of an LP's state and heap. */
#ifndef TWC_KERNEL_SNAPSHOT_H
#define TWC_KERNEL_SNAPSHOT_H

#include "kernel/model.h"
#include "kernel/pool.h"

typedef struct {
    size_t state_bytes, heap_bytes;
    alignas(max_align_t) unsigned char contents[];
} twc_snapshot;

static inline size_t twc_snapshot_bytes(const twc_snapshot *snapshot)
{
    return sizeof *snapshot + snapshot->state_bytes + snapshot->heap_bytes;
}

/* Of the contents. */
size_t twc_snapshot_size(const twc_lp *lp);
twc_snapshot *twc_snapshot_take(twc_pool *pool, const twc_lp *lp);
void twc_snapshot_restore(const twc_snapshot *snapshot, twc_lp *lp);
/* Takes null too. */
void twc_snapshot_free(twc_pool *pool, twc_snapshot *snapshot);

#endif
