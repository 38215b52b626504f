#include "kernel/sequential.h"

#include "kernel/clock.h"
#include "kernel/cluster.h"
#include "kernel/fault.h"
#include "kernel/flag.h"
#include "kernel/options.h"
#include "kernel/output.h"
#include "kernel/partition.h"
#include "kernel/stats.h"
#include "undo/heap.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

twc_sequential_state twc_sequential;

twc_hindrance_text twc_describe(twc_hindrance hindrance)
{
    const char *usual = hindrance.kind == TWC_SHARED_STATE ? "is shared by LPs, and one writes it"
                        : hindrance.kind == TWC_PAYLOAD_WRITE ? "writes to the incoming payload"
                                                              : "cannot be undone";
    twc_hindrance_text description;
    snprintf(description.text, sizeof description.text, "%s: %s",
             hindrance.site ? hindrance.site : "a handler",
             hindrance.detail ? hindrance.detail : usual);
    return description;
}

void twc_serialise(twc_hindrance hindrance)
{
    if (twc_cluster) {
        twc_say("error", "%s; this model cannot run across processes, so run it without mpirun",
                twc_describe(hindrance).text);
        twc_stats.ending = TWC_FAILED;
        return;
    }
    twc_say("warning", "%s; the rest of the run is sequential, so that its results stay exact",
            twc_describe(hindrance).text);
    twc_sequential.keeps_options_open = false;
    twc_stats.serialised = true;
}

void twc_raise_watch(twc_obstacle cause)
{
    if (cause == TWC_POINTER_ESCAPE)
        twc_model.watch = TWC_WATCH_EVERYTHING;
    else if (cause == TWC_FOREIGN_ACCESS && twc_model.watch == TWC_WATCH_NOTHING)
        twc_model.watch = TWC_WATCH_FOREIGN;
}

/* Nothing here will be undone, so the handler always goes on. */
static void note_obstacle(twc_obstacle kind, const char *site, const char *detail)
{
    if (kind == TWC_FAULT) {
        twc_report_fault(site, detail);
    } else if (kind == TWC_FOREIGN_ACCESS || kind == TWC_POINTER_ESCAPE) {
        /* Guarded code does not show whether what it writes is a pointer. */
        twc_raise_watch(TWC_POINTER_ESCAPE);
        twc_thread.log_top = twc_thread.log_base;
    } else if (twc_sequential.keeps_options_open && twc_call.message->age &&
               twc_is_beyond_speculation(kind)) {
        twc_serialise((twc_hindrance){kind, site, detail});
    }
}

void twc_sequential_prepare(void)
{
    twc_call.pool = &twc_sequential.pool;
    twc_thread.effects = TWC_PERFORM;
    twc_thread.logs_owned = false;
    twc_thread.uses_lp_heap = twc_sequential.keeps_options_open;
    twc_thread.obstacle = note_obstacle;
}

void twc_sequential_open(const void *host_frame)
{
    twc_thread_open(host_frame);
    twc_sequential_prepare();
    twc_sequential.not_voted = twc_model.end_local - twc_model.first_local;
}

static inline __attribute__((always_inline)) void queue_sends(twc_lp *lp, bool may_be_far)
{
    size_t count = twc_call.sent.count;
    lp->sends += count;
    twc_call.sent.count = 0;
    for (size_t i = 0; i < count; i++) {
        twc_message *message = twc_call.sent.items[i];
        if (may_be_far && twc_is_far(twc_owner_of(message->to)))
            TWC_APPEND(twc_sequential.outgoing) = message;
        else
            twc_queue_push(&twc_sequential.queue, twc_entry_of(message));
    }
}

/* Runs `watched` if it is not null, and otherwise `plain`. */
static void visit(twc_lp *lp, double time, twc_visitor plain, twc_visitor watched)
{
    twc_message stand_in = {.time = time, .from = lp->context.id, .to = lp->context.id};
    twc_call.message = &stand_in;
    twc_thread.lp = &lp->context;
    twc_thread.variant = watched ? TWC_WATCHED : TWC_PLAIN;
    if (watched) {
        twc_watch_begin(lp->state, twc_kind_of(lp)->type.state_size, NULL, 0, NULL, 0);
        watched(lp->state, lp->context.id);
        twc_watch_end();
    } else if (plain) {
        plain(lp->state, lp->context.id);
    }
    twc_leave_handlers();
}

void twc_run_init(twc_lp *lp)
{
    const twc_kind *kind = twc_kind_of(lp);
    visit(lp, 0, kind->type.init, twc_sequential.keeps_options_open ? kind->watched_init : NULL);
    queue_sends(lp, true);
    if (lp->context.heap)
        twc_heap_settle(lp->context.heap);
}

void twc_run_finish(twc_lp *lp, double time)
{
    const twc_kind *kind = twc_kind_of(lp);
    twc_call.pool = NULL;
    /* Other ranks must learn what it writes. */
    visit(lp, time, kind->type.finish, twc_cluster ? kind->watched_finish : NULL);
}

void twc_check_memory(int64_t used, double time)
{
    if (used > twc_stats.peak_memory)
        twc_stats.peak_memory = used;
    if (!twc_options.memory || used <= (int64_t)twc_options.memory ||
        twc_stats.ending == TWC_FAILED)
        return;
    twc_say("error",
            "--memory=%s is too small: the sequential run needs at least %s (%" PRId64
            " bytes) for the events pending at time %.15g",
            twc_format_size(twc_options.memory).text, twc_format_size((size_t)used).text, used,
            time);
    twc_stats.ending = TWC_FAILED;
}

static inline __attribute__((always_inline)) void conclude(twc_lp *lp, twc_message *message,
                                                           bool may_be_far)
{
    queue_sends(lp, may_be_far);
    if (TWC_UNLIKELY(twc_call.voted)) {
        twc_call.voted = false;
        lp->flags |= TWC_LP_VOTED;
        twc_sequential.not_voted--;
    }
    if (TWC_UNLIKELY(twc_sequential.pool.used > twc_stats.peak_memory) && !twc_cluster)
        twc_check_memory(twc_sequential.pool.used, message->time);
    twc_stats.end_time = message->time;
    twc_message_free(&twc_sequential.pool, message);
    twc_stats.counters.committed++;
    twc_stats.counters.processed++;
}

void twc_sequential_conclude(twc_message *message)
{
    conclude(&twc_model.lps[message->to], message, false);
}

twc_ending twc_judge_ending(twc_prospect prospect)
{
    if (prospect.output_lost)
        return TWC_FAILED;
    if (twc_call.stopped)
        return TWC_STOPPED;
    if (prospect.all_voted && twc_model.ends_by_vote)
        return TWC_ALL_VOTED;
    if (!prospect.next || prospect.next->time >= twc_model.end)
        return prospect.next || prospect.has_later_events ? TWC_REACHED_END : TWC_RAN_OUT;
    return prospect.interrupted ? TWC_INTERRUPTED : TWC_RUNNING;
}

const twc_entry *twc_sequential_next(void)
{
    const twc_entry *first = twc_queue_first(&twc_sequential.queue);
    if (!twc_stats.ending)
        twc_stats.ending =
            twc_judge_ending((twc_prospect){.next = first ? first->message : NULL,
                                            .has_later_events = twc_sequential.has_later_events,
                                            .all_voted = !twc_sequential.not_voted,
                                            .output_lost = twc_output_is_lost(),
                                            .interrupted = twc_interrupted});
    return twc_stats.ending ? NULL : first;
}

/* Stops early if the variant has to change. */
static inline __attribute__((always_inline)) void run_events(uint64_t count, twc_variant variant)
{
    twc_queue *queue = &twc_sequential.queue;
    uint64_t end = twc_time_bits(twc_model.end);
    for (; count; count--) {
        const twc_entry *first = twc_queue_first(queue);
        if (TWC_UNLIKELY(!first || first->time_bits >= end) ||
            (variant == TWC_GUARDED && TWC_UNLIKELY(twc_model.watch)))
            return;
        twc_message *message = first->message;
        twc_pop_and_prefetch(queue, first);
        twc_lp *lp = &twc_model.lps[message->to];
        twc_invoke(variant, lp, message);
        bool may_be_last = twc_call.voted | twc_call.stopped;
        conclude(lp, message, variant == TWC_WATCHED); /* ranks run no other */
        if (TWC_UNLIKELY(may_be_last || twc_stats.ending))
            return;
    }
}

void twc_run_next_events(uint64_t count)
{
    twc_sequential_prepare();
    twc_allow_sends(&twc_sequential.pool);
    /* At the highest level of watching there is nothing more to find out. */
    if (!twc_sequential.keeps_options_open ||
        (twc_model.watch == TWC_WATCH_EVERYTHING && !twc_cluster))
        run_events(count, TWC_PLAIN);
    else if (twc_model.watch || twc_cluster)
        run_events(count, TWC_WATCHED);
    else
        run_events(count, TWC_GUARDED);
    twc_leave_handlers();
}

static void run_across_ranks(twc_stint stint)
{
    for (uint64_t done = 0; !twc_stats.ending && (done < stint.events || stint.seconds > 0); done++)
        twc_cluster->step(true);
    if (!twc_stats.ending)
        twc_cluster->step(false);
}

void twc_run_sequentially(twc_stint stint)
{
    if (twc_cluster) {
        run_across_ranks(stint);
        return;
    }
    /* Chunks grow until the checks between them cost nothing to speak of. */
    const double chunk_seconds = 1e-4;
    twc_counters *counters = &twc_stats.counters;
    uint64_t chunk = 1, committed_before = counters->committed;
    double started = twc_seconds(), now = started;
    while (twc_sequential_next() && (counters->committed - committed_before < stint.events ||
                                     now - started < stint.seconds)) {
        twc_run_next_events(chunk);
        double before = now;
        now = twc_seconds();
        chunk = now - before < chunk_seconds ? 2 * chunk : (chunk + 1) / 2;
        twc_show_progress(twc_stats.end_time, counters->committed, counters->rolled_back);
    }
    counters->event_ns += (now - started) * 1e9;
}
