#include "kernel/partition.h"

#include "kernel/chaos.h"
#include "kernel/error.h"
#include "kernel/model.h"
#include "kernel/options.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

twc_partition_table twc_partition;
_Atomic uint64_t twc_block_load[TWC_MAX_BLOCKS];

static uint32_t first_lp_of(uint32_t block)
{
    uint64_t first = (uint64_t)block << twc_partition.shift;
    return first < twc_model.lp_count ? (uint32_t)first : twc_model.lp_count;
}

void twc_partition_evenly(uint32_t workers_per_rank, uint32_t rank, uint32_t ranks)
{
    twc_partition = (twc_partition_table){.workers = workers_per_rank * ranks,
                                          .first_local = workers_per_rank * rank,
                                          .local_count = workers_per_rank};
    while (twc_model.lp_count && twc_block_of(twc_model.lp_count - 1) >= TWC_MAX_BLOCKS)
        twc_partition.shift++;
    twc_partition.blocks = twc_model.lp_count ? twc_block_of(twc_model.lp_count - 1) + 1 : 0;

    uint64_t dice = twc_options.chaos_seed;
    for (uint32_t each = 0; each < ranks; each++) {
        uint32_t first = (twc_partition.blocks * each + ranks - 1) / ranks;
        uint32_t count = (twc_partition.blocks * (each + 1) + ranks - 1) / ranks - first;
        for (uint32_t i = 0, turn = 0; i < count; i++) {
            if (i % workers_per_rank == 0)
                turn = twc_roll(&dice, workers_per_rank);
            uint32_t worker =
                twc_options.chaos ? (i + turn) % workers_per_rank : i * workers_per_rank / count;
            twc_partition.owner[first + i] = (uint16_t)(each * workers_per_rank + worker);
        }
        if (each == rank) {
            twc_model.first_local = first_lp_of(first);
            twc_model.end_local = first_lp_of(first + count);
        }
    }
}

static double highest(const double *values, uint32_t count)
{
    double most = 0;
    for (uint32_t i = 0; i < count; i++)
        most = fmax(most, values[i]);
    return most;
}

/* Runs of ids keep neighbours together, and neighbours tend to talk to each other. */
static double cut_into_runs(const double *load, uint32_t blocks, uint32_t workers, uint16_t *owner,
                            double *totals)
{
    double all = 0, before = 0;
    for (uint32_t block = 0; block < blocks; block++)
        all += load[block];
    for (uint32_t block = 0; block < blocks; before += load[block++]) {
        double worker = all > 0 ? (before + load[block] / 2) / all * workers : 0;
        owner[block] = (uint16_t)fmin(worker, workers - 1);
        totals[owner[block]] += load[block];
    }
    return highest(totals, workers);
}

/* For when a few blocks carry most of the load: the heaviest first, each to the idlest worker. */
static double deal_by_weight(const double *load, uint32_t blocks, uint32_t workers, uint16_t *owner,
                             double *totals)
{
    double heaviest = highest(load, blocks);
    bool dealt[TWC_MAX_BLOCKS] = {false};
    for (int halvings = 1; halvings <= 16; halvings++) {
        double least = halvings < 16 ? ldexp(heaviest, -halvings) : 0;
        for (uint32_t block = 0; block < blocks; block++) {
            if (dealt[block] || load[block] < least)
                continue;
            uint32_t idlest = 0;
            for (uint32_t worker = 1; worker < workers; worker++)
                idlest = totals[worker] < totals[idlest] ? worker : idlest;
            dealt[block] = true;
            owner[block] = (uint16_t)idlest;
            totals[idlest] += load[block];
        }
    }
    return highest(totals, workers);
}

double twc_balance(const double *load, uint32_t blocks, uint32_t workers, uint16_t *owner)
{
    double *totals = twc_allocate(2 * (size_t)workers, sizeof *totals);
    uint16_t dealt[TWC_MAX_BLOCKS];
    double in_runs = cut_into_runs(load, blocks, workers, owner, totals);
    double by_weight = deal_by_weight(load, blocks, workers, dealt, totals + workers);
    free(totals);
    if (by_weight > 0.93 * in_runs)
        return in_runs;
    memcpy(owner, dealt, blocks * sizeof *owner);
    return by_weight;
}
