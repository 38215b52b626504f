/* What the kernel needs from a host that spreads a run over several processes, called ranks. Each
 * rank holds a run of LP ids. Except for `relay` and `perform`, all ranks make each call together.
 */
#ifndef TWC_KERNEL_CLUSTER_H
#define TWC_KERNEL_CLUSTER_H

#include "kernel/message.h"
#include "kernel/pool.h"

struct twc_team;
struct twc_stretch;

typedef struct {
    uint32_t rank, ranks;
    uint32_t
        cores; /* this rank's fair share of its machine; 0 if there are more ranks than cores */
    /* The least of the ranks' proposals. */
    uint32_t (*agree_on_workers)(uint32_t proposal);
    /* Runs init or finish handlers on one rank after another, as if in one process. */
    void (*take_turns)(void (*work)(void));
    /* Runs the earliest event of all, or with `run` false only looks whether the run has ended. */
    void (*step)(bool run);
    /* Called by the first worker between batches: moves mail, and completes GVT rounds. */
    void (*relay)(struct twc_team *team);
    /* Takes the place of performing a parcel, on each rank's first worker. Frees it. */
    void (*perform)(twc_pool *pool, twc_message *parcel);
    /* Delivers all mail that the halted workers have posted. */
    void (*drain)(struct twc_team *team);
    /* Brings the ranks' globals into step after a stretch, and makes `stretch` that of them all. */
    void (*settle)(struct twc_stretch *stretch);
    /* The handler that runs is about to end this process: the other ranks end too. */
    void (*fail)(void);
    /* Merges the statistics into rank 0's. */
    void (*merge_statistics)(void);
    /* Returns on rank 0 only, or where `fail` was called. */
    void (*leave)(void);
} twc_cluster_host;

/* Null in a single process. */
extern const twc_cluster_host *twc_cluster;

#endif
