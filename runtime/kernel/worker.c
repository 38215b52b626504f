#include "kernel/worker.h"

#include "kernel/budget.h"
#include "kernel/cancel.h"
#include "kernel/chaos.h"
#include "kernel/clock.h"
#include "kernel/cluster.h"
#include "kernel/commit.h"
#include "kernel/execute.h"
#include "kernel/fault.h"
#include "kernel/options.h"
#include "kernel/output.h"
#include "kernel/post.h"
#include "kernel/rollback.h"
#include "kernel/scheduler.h"
#include "kernel/suspend.h"
#include "kernel/throttle.h"
#include "kernel/vector.h"

#include <stdlib.h>

enum { EVENTS_PER_FETCH = 8 };

/* Discarding a checkpoint is giving a block back, which is too quick to time alone. */
static double time_discarding(twc_pool *pool)
{
    enum { BLOCKS = 64 };
    void *blocks[BLOCKS];
    for (int i = 0; i < BLOCKS; i++)
        blocks[i] = twc_pool_take(pool, TWC_LINE);
    uint64_t started = twc_ticks();
    for (int i = 0; i < BLOCKS; i++)
        twc_pool_give(pool, blocks[i], TWC_LINE);
    return twc_ns_between(started, twc_ticks()) / BLOCKS;
}

void twc_worker_open(twc_worker *worker, twc_team *team, uint32_t local_index)
{
    worker->index = twc_partition.first_local + local_index;
    worker->team = team;
    worker->plain_sailing = !twc_model.watch && twc_options.cancel != TWC_VECTOR &&
                            !(twc_options.memory && twc_cluster);
    worker->sample_weight = 1;
    worker->dice = twc_options.chaos_seed * twc_partition.workers + worker->index;
    worker->outboxes = twc_allocate(twc_partition.workers, sizeof(twc_batch *));
    worker->earliest_sent = twc_key_at(INFINITY);
    worker->gvt = worker->earlier_gvts[0] = twc_key_at(0);
    worker->discard_ns = time_discarding(&worker->pool);
    twc_budget_open(worker);
    twc_throttle_open(worker);
    if (twc_options.cancel == TWC_VECTOR)
        twc_vector_open(worker);
}

void twc_worker_close(twc_worker *worker)
{
    twc_throttle_close(worker);
    if (worker->vector)
        twc_vector_close(worker);
    free((void *)worker->outboxes);
    free(worker->destinations.items);
    free((void *)worker->doomed.items);
    free(worker->suspensions.items);
    free(worker->agenda.items);
    free(worker->history.slots);
    free(worker->shared_strategy_memory);
    twc_queue_close(&worker->queue);
    twc_pool_close(&worker->pool);
    twc_pool_close(&worker->overhead);
}

static double last_vote(const twc_worker *worker)
{
    if (!twc_model.ends_by_vote || worker->not_voted)
        return INFINITY;
    double last = -INFINITY;
    const twc_history *history = &worker->history;
    for (uint32_t position = history->head; position != history->tail; position++) {
        const twc_history_slot *slot = twc_history_at(history, position);
        if (slot->record && slot->record->flags & TWC_RECORD_VOTED)
            last = fmax(last, slot->time);
    }
    return last;
}

static void publish_report(twc_worker *worker)
{
    twc_report report = twc_empty_report();
    report.floor = worker->earliest_sent;
    worker->earliest_sent = twc_key_at(INFINITY);
    const twc_entry *first = twc_queue_first(&worker->queue);
    if (first && twc_is_below(first->message, &report.floor))
        report.floor = twc_key_of(first->message);
    if (worker->vector)
        twc_vector_floor(worker, &report.floor);
    report.last_vote = last_vote(worker);
    report.halt = atomic_load_explicit(&worker->team->halt_wanted, memory_order_relaxed) ||
                  atomic_load_explicit(&twc_interrupted, memory_order_relaxed) ||
                  twc_output_failed();

    twc_note_peak(worker);
    report.peak = worker->budget.peak;
    worker->budget.peak = worker->pool.used;
    if (twc_options.memory)
        twc_budget_report(worker, &report);
    if (worker->suspensions.count) {
        const twc_suspension *earliest = twc_earliest_suspension(worker);
        report.detailed = true;
        report.details.suspended = twc_key_of(earliest->parked.items[0]);
        worker->hindrance = earliest->hindrance;
    }
    worker->hindered_at = report.details.suspended;
    twc_publish_report(&worker->team->boards[worker->index - twc_partition.first_local],
                       ++worker->round, &report);
    twc_doorbell_ring(&worker->team->doorbell);
}

static void set_gauges(twc_worker *worker)
{
    twc_gauges *gauges = &worker->gauges;
    const twc_counters *counters = &worker->counters;
    atomic_store_explicit(&gauges->committed, counters->committed, memory_order_relaxed);
    atomic_store_explicit(&gauges->rolled_back, counters->rolled_back, memory_order_relaxed);
    atomic_store_explicit(&gauges->idle_ns, (uint64_t)counters->idle_ns, memory_order_relaxed);
    atomic_store_explicit(&gauges->gvt, worker->gvt.time, memory_order_relaxed);
}

/* Undoes all that has not committed, on the thread that did it: the logs may name its variables. */
static void retreat(twc_worker *worker)
{
    const twc_history *history = &worker->history;
    for (uint32_t position = history->head; position != history->tail; position++)
        if (twc_history_at(history, position)->record)
            twc_roll_back(worker, twc_history_at(history, position)->record, false);
    while (worker->suspensions.count)
        twc_resume(worker, twc_lp_of(worker->suspensions.items[0].parked.items[0]));
    if (twc_options.cancel == TWC_LAZY)
        twc_purge_queue(worker, true);
    twc_unpin(worker);
}

static void conclude_round(twc_worker *worker, const twc_report *total)
{
    uint64_t started = twc_ticks();
    worker->earlier_gvts[1] = worker->earlier_gvts[0];
    worker->earlier_gvts[0] = worker->gvt;
    worker->halt = twc_judge_round(total, twc_model.end, &worker->gvt);
    if (worker->vector)
        twc_vector_forget(worker);
    twc_commit(worker);
    if (worker->index == twc_partition.first_local)
        twc_output_perform_below(&worker->pool,
                                 &worker->earlier_gvts[twc_cluster && worker->index == 0]);
    if (total->peak > worker->peak_of_all)
        worker->peak_of_all = total->peak;
    worker->counters.commit_ns += twc_ns_between(started, twc_ticks());

    if (!worker->halt && twc_options.memory && !twc_budget_review(worker, total))
        worker->halt = TWC_HALT_STARVED;
    if (worker->halt) {
        retreat(worker);
        return;
    }
    /* Cancelled events with distant times would otherwise pile up. */
    if (worker->cancelled_in_queue > worker->queue.count / 2 + 1024)
        twc_purge_queue(worker, false);
    if (twc_options.chaos)
        twc_roll_back_on_a_whim(worker);
    twc_throttle_tune(worker);
    set_gauges(worker);
}

static bool find_result(twc_worker *worker, twc_report *total)
{
    twc_team *team = worker->team;
    if (!twc_cluster)
        return twc_gather_reports(team->boards, team->count, worker->round, &worker->next_board,
                                  total);
    if (worker == team->workers)
        twc_cluster->relay(team);
    return twc_gather_reports(team->boards + team->count, 1, worker->round, &worker->next_board,
                              total);
}

/* Returns whether a round ended. */
static bool meet(twc_worker *worker)
{
    twc_report total;
    twc_flush_mail(worker);
    bool round_ended = worker->round && find_result(worker, &total);
    twc_read_mail(worker);
    if (round_ended)
        conclude_round(worker, &total);
    twc_flush_mail(worker);
    if ((round_ended || !worker->round) && !worker->halt)
        publish_report(worker);
    /* Other ranks are waiting for that report. */
    if (round_ended && !worker->halt && twc_cluster && worker == worker->team->workers)
        twc_cluster->relay(worker->team);
    return round_ended;
}

/* A meeting reads lines that other cores wrote, each as slow as several events. They are fetched
 * while the batch's last events run. */
static void run_and_prefetch(twc_worker *worker, uint32_t events)
{
    const twc_team *team = worker->team;
    twc_run_batch(worker, events - 2 * EVENTS_PER_FETCH);
    twc_prefetch_mailboxes(worker);
    twc_run_batch(worker, EVENTS_PER_FETCH);
    twc_prefetch_mail(worker);
    for (uint32_t i = worker->next_board; i < team->count; i++)
        __builtin_prefetch(&team->boards[i].copies[worker->round % 2]);
    __builtin_prefetch(&team->boards[worker - team->workers].copies[(worker->round + 1) % 2], 1);
    twc_run_batch(worker, EVENTS_PER_FETCH);
}

bool twc_worker_step(twc_worker *worker)
{
    twc_allow_sends(&worker->pool);
    uint32_t allowance = twc_throttle_allowance(worker);
    if (allowance && worker->idle_since) {
        worker->counters.idle_ns += twc_ns_between(worker->idle_since, twc_ticks());
        worker->idle_since = 0;
    }
    uint64_t processed = worker->counters.processed;
    if (allowance > 2 * EVENTS_PER_FETCH && worker->plain_sailing && !twc_options.chaos)
        run_and_prefetch(worker, allowance);
    else if (allowance)
        twc_run_batch(worker,
                      twc_options.chaos ? twc_roll(&worker->dice, allowance) + 1 : allowance);
    bool worked = worker->counters.processed != processed;
    if (!worked && !worker->idle_since)
        worker->idle_since = twc_ticks();
    return meet(worker) || worked;
}

void twc_worker_recover(twc_worker *worker)
{
    twc_undo_attempt(worker);
    twc_suspend(worker, worker->attempt.message, twc_call.hindrance);
    twc_clear_agenda(worker);
    meet(worker);
}
