#include "kernel/budget.h"

#include "kernel/cancel.h"
#include "kernel/commit.h"
#include "kernel/options.h"
#include "kernel/planning.h"
#include "kernel/rollback.h"

#include <stdlib.h>

enum {
    TIGHT_ROUNDS = 32,
    FIRST_SALVAGE = 16,
    MIN_SALVAGE = 4,
    MAX_SALVAGE = 1024,
    /* Rounds for which the event at GVT has waited for memory: */
    ROUNDS_TO_YIELD = 3, /* it has tried what nobody held, so the others give up their quota */
    ROUNDS_TO_SHARE = 5, /* it has tried that too, so they give up what they have done */
    ROUNDS_TO_GIVE_UP = 10
};

void twc_budget_open(twc_worker *worker)
{
    worker->budget = (twc_budget){.quota = twc_options.memory ? worker->pool.used : INT64_MAX,
                                  .peak = worker->pool.used,
                                  .starved = twc_key_at(INFINITY),
                                  .salvage = FIRST_SALVAGE};
}

bool twc_afford(twc_worker *worker, const twc_message *message, int64_t charge, int64_t taken)
{
    twc_budget *budget = &worker->budget;
    if (budget->yielding && !twc_is_below(message, &budget->urgent))
        return false;
    if (worker->pool.used + charge <= budget->quota)
        return true;
    budget->starved = twc_key_of(message);
    budget->wanted = taken + charge;
    return false;
}

void twc_budget_report(twc_worker *worker, twc_report *report)
{
    twc_budget *budget = &worker->budget;
    int64_t unused = budget->quota - worker->pool.used;
    if (budget->yielding)
        budget->quota -= unused;
    else if (budget->starved.time == INFINITY && !budget->urgent_rounds)
        budget->quota -= unused / 4;
    report->detailed = true;
    report->details.starved = budget->starved;
    report->details.starved_worker = worker->index;
    report->details.wanted = budget->wanted;
    report->details.used = worker->pool.used;
    report->details.quota = budget->quota;
    report->details.uncommitted = worker->history.live + (int64_t)worker->cancelled_in_queue;
    budget->starved = twc_key_at(INFINITY);
}

/* A checkpoint that follows another can go: a rollback then coasts from the earlier one. */
static void prune_checkpoints(twc_worker *worker)
{
    const twc_history *history = &worker->history;
    for (uint32_t position = history->head; position != history->tail; position++) {
        twc_record *record = twc_history_at(history, position)->record;
        if (!record || record->saving != TWC_SAVE_CHECKPOINT || !record->previous ||
            record->previous->flags & TWC_RECORD_COMMITTED ||
            !twc_is_checkpointed(record->previous->saving))
            continue;
        twc_snapshot_free(&worker->pool, *twc_record_snapshot(record));
        record->saving = TWC_SAVE_NOTHING;
        worker->counters.pruned++;
    }
}

/* This worker's share of the events that one cancelback takes. */
static uint32_t salvage_of(const twc_worker *worker)
{
    if (twc_options.salvage)
        return ((uint32_t)twc_options.salvage - 1) / twc_partition.workers + 1;
    return worker->budget.salvage;
}

/* It doubles while the event at GVT goes on waiting, and otherwise shrinks, since all that it takes
 * back must be done again. */
static void adapt_salvage(twc_budget *budget)
{
    if (budget->urgent_rounds >= ROUNDS_TO_YIELD && budget->salvage < MAX_SALVAGE)
        budget->salvage *= 2;
    else if (budget->salvage > MIN_SALVAGE)
        budget->salvage -= (budget->salvage + 7) / 8;
}

/* The messages with the highest send times are those of the latest events, so those are undone. */
static void cancel_back(twc_worker *worker, const twc_key *starved)
{
    const twc_history *history = &worker->history;
    twc_entries later = {0};
    for (uint32_t position = history->head; position != history->tail; position++) {
        const twc_record *record = twc_history_at(history, position)->record;
        twc_key key = record ? twc_key_of(record->message) : *starved;
        if (record && twc_key_less(starved, &key))
            TWC_APPEND(later) = twc_entry_of(record->message);
    }
    twc_sort_by_comparison(later.items, later.count);
    size_t salvage = salvage_of(worker);
    if (later.count)
        adapt_salvage(&worker->budget);
    for (size_t i = later.count > salvage ? later.count - salvage : 0; i < later.count; i++) {
        const twc_message *message = later.items[i].message;
        if (twc_status_of(message) == TWC_PROCESSED) /* or it went with an earlier one */
            worker->counters.cancelbacks += twc_roll_back(worker, twc_record_of(message), false);
    }
    free(later.items);
}

static void make_room(twc_worker *worker, const twc_report *total)
{
    twc_budget *budget = &worker->budget;
    bool stuck = budget->urgent_rounds >= ROUNDS_TO_SHARE;
    if (!budget->tight_rounds || stuck)
        twc_unpin(worker);
    budget->tight_rounds = TIGHT_ROUNDS;
    int64_t fossils = budget->peak - worker->pool.used;
    int64_t available = (int64_t)twc_options.memory - total->details.used + fossils;
    /* Fossils are enough if they make room for as many events as a cancelback would. */
    int64_t enough = total->details.wanted * salvage_of(worker) * twc_partition.workers;
    bool plenty = available >= (int64_t)twc_options.memory / 2; /* it only has to be shared out */
    if ((!stuck || plenty) && available >= enough)
        return;
    int64_t used = worker->pool.used;
    prune_checkpoints(worker);
    if (stuck || available + used - worker->pool.used < enough)
        cancel_back(worker, &total->details.starved);
    /* A purge reads the whole queue, so it waits until it is needed or pays. */
    if (stuck || worker->cancelled_in_queue > worker->queue.count / 16)
        twc_purge_queue(worker, stuck);
}

/* Once the event at GVT has starved, it stays urgent until GVT passes it. */
static void track_urgency(twc_budget *budget, const twc_report *total, const twc_key *gvt)
{
    if (budget->urgent_rounds && !twc_key_less(&budget->urgent, gvt)) {
        budget->urgent_rounds++;
        return;
    }
    budget->urgent = total->details.starved;
    budget->urgent_worker = total->details.starved_worker;
    budget->urgent_rounds = !twc_key_less(gvt, &budget->urgent);
}

bool twc_budget_review(twc_worker *worker, const twc_report *total)
{
    twc_budget *budget = &worker->budget;
    track_urgency(budget, total, &worker->gvt);
    bool is_urgent = budget->urgent_rounds && budget->urgent_worker == worker->index;
    budget->yielding = budget->urgent_rounds >= ROUNDS_TO_YIELD && !is_urgent;

    int64_t unclaimed = (int64_t)twc_options.memory - total->details.quota;
    if (unclaimed > 0 && !budget->urgent_rounds)
        budget->quota += unclaimed / twc_partition.workers;
    else if (unclaimed > 0 && is_urgent)
        budget->quota += unclaimed;

    budget->tight_rounds -= budget->tight_rounds > 0;
    if (total->details.starved.time < INFINITY)
        make_room(worker, total);
    return budget->urgent_rounds < ROUNDS_TO_GIVE_UP * (total->details.uncommitted ? 4 : 1);
}
