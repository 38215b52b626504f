#include "kernel/snapshot.h"

#include "undo/heap.h"

#include <string.h>

/* Rounded up, so that the heap's part is aligned. States are spaced widely enough for that. */
static size_t state_bytes(const twc_lp *lp)
{
    return (twc_kind_of(lp)->type.state_size + alignof(max_align_t) - 1) & -alignof(max_align_t);
}

size_t twc_snapshot_size(const twc_lp *lp)
{
    return state_bytes(lp) + (lp->context.heap ? twc_heap_snapshot_size(lp->context.heap) : 0);
}

twc_snapshot *twc_snapshot_take(twc_pool *pool, const twc_lp *lp)
{
    size_t size = twc_snapshot_size(lp);
    twc_snapshot *snapshot = twc_pool_take(pool, sizeof *snapshot + size);
    snapshot->state_bytes = state_bytes(lp);
    snapshot->heap_bytes = size - snapshot->state_bytes;
    memcpy(snapshot->contents, lp->state, snapshot->state_bytes);
    if (snapshot->heap_bytes)
        twc_heap_snapshot(lp->context.heap, snapshot->contents + snapshot->state_bytes);
    return snapshot;
}

void twc_snapshot_restore(const twc_snapshot *snapshot, twc_lp *lp)
{
    memcpy(lp->state, snapshot->contents, snapshot->state_bytes);
    if (lp->context.heap)
        twc_heap_restore(lp->context.heap, snapshot->contents + snapshot->state_bytes,
                         snapshot->heap_bytes);
}

void twc_snapshot_free(twc_pool *pool, twc_snapshot *snapshot)
{
    if (snapshot)
        twc_pool_give(pool, snapshot, twc_snapshot_bytes(snapshot));
}
