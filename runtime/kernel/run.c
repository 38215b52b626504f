#include "kernel/run.h"

#include "kernel/chaos.h"
#include "kernel/clock.h"
#include "kernel/fault.h"
#include "kernel/optimistic.h"
#include "kernel/options.h"
#include "kernel/output.h"
#include "kernel/sequential.h"
#include "kernel/team.h"
#include "kernel/verify.h"

#include <stdio.h>
#include <stdlib.h>

const twc_cluster_host *twc_cluster;

static void check_request(twc_time end)
{
    if (twc_model.lps)
        twc_die(TWC_EXIT_FAILURE, "twc_run can be called only once in a process");
    if (!twc_model.lp_count)
        twc_die(TWC_EXIT_FAILURE, "the model has no LPs; call twc_add_lps before twc_run");
    if (isnan(end))
        twc_die(TWC_EXIT_FAILURE, "twc_run: the end time is NaN");
}

static uint32_t least(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static void share_out_lps(void)
{
    uint32_t cores = twc_cluster ? twc_cluster->cores : twc_count_cores();
    uint32_t threads = twc_options.threads ? (uint32_t)twc_options.threads : cores + !cores;
    threads = twc_options.mode == TWC_OPTIMISTIC ? least(threads, TWC_MAX_THREADS) : 1;
    uint32_t ranks = twc_stats.ranks = twc_cluster ? twc_cluster->ranks : 1;
    uint32_t per_thread = twc_options.chaos ? (TWC_CHAOS_WORKERS - 1) / (threads * ranks) + 1 : 1;
    uint32_t workers = least(threads * per_thread, (twc_model.lp_count - 1) / ranks + 1);
    if (twc_cluster)
        workers = twc_cluster->agree_on_workers(workers);
    if (workers * ranks > TWC_MAX_BLOCKS)
        twc_die(TWC_EXIT_USAGE, "a run can have at most %d threads over all ranks", TWC_MAX_BLOCKS);
    twc_stats.threads = least(threads, workers);
    twc_partition_evenly(workers, twc_cluster ? twc_cluster->rank : 0, ranks);
}

static bool will_speculate(void)
{
    /* One worker in event order never rolls back, so the best strategy is to save nothing. */
    bool pointless = twc_partition.workers == 1 && !twc_options.chaos &&
                     !strcmp(twc_options.strategy->name, "auto");
    if (twc_options.mode == TWC_SEQUENTIAL || (twc_options.mode == TWC_OPTIMISTIC && pointless))
        return false;
    const twc_kind *kind = twc_kind_not_rewritten();
    if (kind)
        twc_die(TWC_EXIT_FAILURE,
                "the handlers of LP type '%s' were not compiled by twcc, so they cannot be undone; "
                "build them with twcc, or run with --mode=sequential",
                twc_kind_name(kind));
    return true;
}

/* What main prints after twc_run must not be lost in silence either. */
static void check_last_output(void)
{
    if (fflush(stdout) != 0 && !twc_output_failed())
        twc_die(TWC_EXIT_FAILURE, "cannot write the model's output: %m");
}

static void run_events(void)
{
    twc_stats.started = twc_seconds();
    if (twc_options.mode == TWC_VERIFY)
        twc_verify();
    else if (twc_sequential.keeps_options_open)
        twc_run_optimistically(twc_stats.threads);
    else
        twc_run_sequentially((twc_stint){.seconds = INFINITY});
    twc_stats.seconds = twc_seconds() - twc_stats.started;
    twc_show_status("");
}

static void run_init_handlers(void)
{
    for (uint32_t id = twc_model.first_local; id < twc_model.end_local; id++)
        twc_run_init(&twc_model.lps[id]);
}

static void run_finish_handlers(void)
{
    bool at_end = twc_stats.ending == TWC_REACHED_END || twc_stats.ending == TWC_RAN_OUT;
    double time = at_end && twc_model.end < INFINITY ? twc_model.end : twc_stats.end_time;
    twc_sequential.keeps_options_open = false;
    twc_sequential_prepare();
    for (uint32_t id = twc_model.first_local; id < twc_model.end_local; id++)
        twc_run_finish(&twc_model.lps[id], time);
}

static void in_id_order(void (*run_handlers)(void))
{
    if (twc_cluster)
        twc_cluster->take_turns(run_handlers);
    else
        run_handlers();
}

static int report(void)
{
    if (!twc_output_close())
        twc_stats.ending = TWC_FAILED;
    if (twc_cluster)
        twc_cluster->merge_statistics();
    bool failed = !twc_stats_write() || twc_stats.ending == TWC_FAILED;
    if (twc_cluster)
        twc_cluster->leave();
    if (failed)
        return TWC_EXIT_FAILURE;
    twc_print_summary();
    return twc_stats.ending == TWC_INTERRUPTED ? TWC_EXIT_INTERRUPTED : EXIT_SUCCESS;
}

int twc_run_model(double end, const twc_cluster_host *cluster)
{
    twc_cluster = cluster;
    check_request(end);
    twc_model.end = fmax(isnan(twc_options.end) ? end : twc_options.end, 0) + 0.0;
    if (!cluster || cluster->rank == 0)
        twc_stats_open();
    twc_clock_calibrate();
    share_out_lps();
    twc_model_build();
    twc_sequential.keeps_options_open = will_speculate();
    twc_sequential_open(__builtin_frame_address(0));
    twc_signals_open();
    twc_muted = false;

    in_id_order(run_init_handlers);
    if (!cluster)
        twc_check_memory(twc_sequential.pool.used, 0);
    run_events();
    if (twc_stats.ending != TWC_FAILED && twc_stats.ending != TWC_INTERRUPTED)
        in_id_order(run_finish_handlers);

    int status = report();
    twc_signals_close();
    atexit(check_last_output);
    return status;
}
