#include "kernel/governor.h"

#include "kernel/clock.h"
#include "kernel/cluster.h"
#include "kernel/options.h"
#include "kernel/sequential.h"
#include "kernel/team.h"

#include <stdlib.h>

static const double shortest_period = 1.5e-3, longest_pause = 50e-3;
static const double halt_seconds = 2e-4, halt_seconds_per_event = 70e-9;

typedef struct {
    uint64_t committed, rolled_back, idle_ns;
} reading;

static struct {
    enum { CARRY_ON, REBALANCE, TRY_SEQUENTIAL } plan;
    double began, halt_cost, last_inspection;
    unsigned inspections, times_uneven;
    reading *readings;
    double parallel_rate;
    double trial_patience, stay_factor, balance_patience;
    uint64_t load_seen[TWC_MAX_BLOCKS];
    double load[TWC_MAX_BLOCKS]; /* of committed events, with the recent counting most */
    uint16_t owner[TWC_MAX_BLOCKS];
} governor = {.trial_patience = 1, .stay_factor = 8};

void twc_governor_begin(const twc_team *team, size_t pending_events)
{
    free(governor.readings);
    governor.readings = twc_allocate(team->count, sizeof *governor.readings);
    governor.plan = CARRY_ON;
    governor.inspections = governor.times_uneven = 0;
    governor.began = governor.last_inspection = twc_seconds();
    governor.halt_cost = halt_seconds + halt_seconds_per_event * (double)pending_events;
}

double twc_governor_pause(void)
{
    return fmin(fmax((twc_seconds() - governor.began) / 8, shortest_period), longest_pause);
}

static reading read_gauges(const twc_gauges *gauges)
{
    return (reading){atomic_load_explicit(&gauges->committed, memory_order_relaxed),
                     atomic_load_explicit(&gauges->rolled_back, memory_order_relaxed),
                     atomic_load_explicit(&gauges->idle_ns, memory_order_relaxed)};
}

static void add_loads(uint32_t worker, double efficiency)
{
    for (uint32_t block = 0; block < twc_partition.blocks; block++) {
        if (twc_partition.owner[block] != worker)
            continue;
        uint64_t seen = atomic_load_explicit(&twc_block_load[block], memory_order_relaxed);
        governor.load[block] =
            0.75 * governor.load[block] + efficiency * (double)(seen - governor.load_seen[block]);
        governor.load_seen[block] = seen;
    }
}

/* Returns how many workers' worth of useful work was done since the last inspection. */
static double take_readings(const twc_team *team, double seconds)
{
    double useful = 0, all_committed = 0;
    for (uint32_t i = 0; i < team->count; i++) {
        reading now = read_gauges(&team->workers[i].gauges), *last = &governor.readings[i];
        double committed = (double)(now.committed - last->committed);
        double efficiency =
            committed / (committed + (double)(now.rolled_back - last->rolled_back) + 1);
        useful += efficiency * fmax(1 - (double)(now.idle_ns - last->idle_ns) * 1e-9 / seconds, 0);
        all_committed += committed;
        add_loads(i, efficiency);
        *last = now;
    }
    governor.parallel_rate = all_committed / seconds;
    return useful;
}

static bool would_balance_better(uint32_t workers)
{
    double *totals = twc_allocate(workers, sizeof *totals), highest = 0;
    for (uint32_t block = 0; block < twc_partition.blocks; block++)
        highest = fmax(highest, totals[twc_partition.owner[block]] += governor.load[block]);
    free(totals);
    return twc_balance(governor.load, twc_partition.blocks, workers, governor.owner) <
           0.95 * highest;
}

static bool is_time_for_trial(double elapsed, double useful, uint32_t workers)
{
    if (strcmp(twc_options.strategy->name, "auto") != 0)
        return false;
    /* The kernel's own work hardly counts beside a slow event, so the workers' share tells it all.
     */
    bool events_are_slow = governor.parallel_rate < 2e5 * useful;
    if (events_are_slow && useful > 1.2)
        return false;
    bool doubtful =
        useful < 0.7 * workers || workers > twc_count_cores() || governor.stay_factor > 8;
    return elapsed > governor.trial_patience * (doubtful ? 8 : 100) * governor.halt_cost;
}

static void show_progress(const twc_team *team)
{
    reading total = {twc_stats.counters.committed, twc_stats.counters.rolled_back, 0};
    for (uint32_t i = 0; i < team->count; i++) {
        reading now = read_gauges(&team->workers[i].gauges);
        total.committed += now.committed * twc_stats.ranks;
        total.rolled_back += now.rolled_back * twc_stats.ranks;
    }
    twc_show_progress(atomic_load_explicit(&team->workers[0].gauges.gvt, memory_order_relaxed),
                      total.committed, total.rolled_back);
}

void twc_governor_inspect(twc_team *team)
{
    show_progress(team);
    double now = twc_seconds(), elapsed = now - governor.began;
    /* Only at a halt do ranks compare the globals they use, and a clash should not wait for the
     * end. */
    if (twc_cluster && twc_model.watch && elapsed > 0.1 + 3 * (governor.began - twc_stats.started))
        team->halt_wanted = true;
    if (twc_options.chaos || twc_cluster || team->count == 1 || governor.plan != CARRY_ON ||
        now - governor.last_inspection < governor.halt_cost)
        return;
    double useful = take_readings(team, now - governor.last_inspection);
    governor.last_inspection = now;
    if (++governor.inspections < 2)
        return; /* the first period is spent warming up */
    bool uneven = useful < 0.96 * team->count && team->count <= twc_count_cores() &&
                  would_balance_better(team->count);
    governor.times_uneven = uneven ? governor.times_uneven + 1 : 0;
    /* Moved LPs start with cold caches, so a passing unevenness is not worth it. */
    if (governor.times_uneven >= 3 &&
        elapsed > (10 + governor.balance_patience) * governor.halt_cost)
        governor.plan = REBALANCE;
    else if ((!uneven || governor.times_uneven > 3) &&
             is_time_for_trial(elapsed, useful, team->count))
        governor.plan = TRY_SEQUENTIAL;
    if (governor.plan != CARRY_ON)
        team->halt_wanted = true;
}

static void try_sequential(void)
{
    double probing = twc_seconds() - governor.began;
    double warm_up = fmax(governor.halt_cost / 2, 2e-4);
    twc_run_sequentially((twc_stint){.seconds = warm_up});
    uint64_t committed = twc_stats.counters.committed;
    double started = twc_seconds();
    twc_run_sequentially((twc_stint){.events = 16, .seconds = fmax(warm_up, 5e-4)});
    double rate = (double)(twc_stats.counters.committed - committed) / (twc_seconds() - started);
    if (rate < governor.parallel_rate) {
        governor.trial_patience = fmin(4 * governor.trial_patience, 256);
        governor.stay_factor = 8;
        return;
    }
    /* Assuming the worst lets the sequential kernel run plain code. */
    if (twc_model.watch && governor.stay_factor > 8)
        twc_raise_watch(TWC_POINTER_ESCAPE);
    /* Longer after each win, and at once if the threads lost badly. */
    double lead = fmin(rate / (governor.parallel_rate + 1), 4);
    twc_run_sequentially((twc_stint){.seconds = governor.stay_factor * (lead - 0.9) * probing});
    governor.trial_patience = 1;
    governor.stay_factor = fmin(3 * governor.stay_factor, 256);
}

void twc_governor_act(void)
{
    if (governor.plan == REBALANCE) {
        memcpy(twc_partition.owner, governor.owner, sizeof governor.owner);
        twc_stats.rebalances++;
        /* Noise could otherwise have LPs moving to and fro. */
        governor.balance_patience = fmin(3 * governor.balance_patience + 30, 1000);
    } else if (governor.plan == TRY_SEQUENTIAL) {
        try_sequential();
    }
    governor.plan = CARRY_ON;
}
