#include "kernel/throttle.h"

#include "kernel/clock.h"
#include "kernel/options.h"

enum {
    MIN_WINDOW = 4,
    MAX_WINDOW = 4096,
    BATCHES_PER_WINDOW = 4, /* an event commits about three rounds after it ran */
    MAX_BATCH = 192,        /* so that what has not committed stays in the cache */
    MAX_BATCH_NS = 40000,   /* mail should not wait longer */
    MAX_WINDOW_BYTES = 32 << 20,
    TUNING_ROUNDS = 16,
    CHAOS_TUNING_ROUNDS = 4
};

static uint32_t first_window = 32;

void twc_throttle_open(twc_worker *worker)
{
    worker->throttle =
        (twc_throttle){.window = first_window, .batch = 1, .since_ticks = twc_ticks()};
}

void twc_throttle_close(const twc_worker *worker)
{
    first_window = worker->throttle.window;
}

/* Records later than the next event do not count: they are of other LPs, and waiting will not
 * commit them. */
static uint32_t count_ahead(const twc_history *history, double next)
{
    uint32_t ahead = 0;
    for (uint32_t position = history->head; position != history->tail; position++)
        ahead += twc_history_at(history, position)->time <= next;
    return ahead;
}

uint32_t twc_throttle_allowance(twc_worker *worker)
{
    twc_throttle *throttle = &worker->throttle;
    const twc_entry *first = twc_queue_first(&worker->queue);
    if (!first || first->message == throttle->held_back ||
        first->time_bits >= twc_time_bits(twc_model.end))
        return 0;
    uint32_t ahead = worker->history.live;
    if (ahead >= throttle->window && ahead < 4 * MAX_WINDOW)
        ahead = count_ahead(&worker->history, first->message->time);
    if (ahead + throttle->batch <= throttle->window)
        return throttle->batch;
    if (ahead < throttle->window)
        return throttle->window - ahead;
    twc_key next = twc_key_of(first->message);
    if (!twc_key_less(&worker->gvt, &next))
        return throttle->batch;
    throttle->held_back = first->message;
    return 0;
}

/* Under --chaos only counts decide, so that a run repeats, and much more waste is welcome. */
static double chaotic_factor(double wasted_share)
{
    return wasted_share > 0.5 ? 0.5 : wasted_share < 0.2 ? 2 : 1;
}

static double timed_factor(double wasted_share, double idle_share, bool cramps_batches)
{
    if (wasted_share > 0.5)
        return 0.5;
    double lost_share = wasted_share * (1 - idle_share);
    if (lost_share > 0.02 && lost_share > idle_share)
        return 0.85;
    if (wasted_share < 0.02 && (idle_share > 0.02 || cramps_batches))
        return 2;
    return idle_share > 0.01 ? 1.2 : 1;
}

void twc_throttle_tune(twc_worker *worker)
{
    twc_throttle *throttle = &worker->throttle;
    throttle->held_back = NULL;
    const twc_counters *now = &worker->counters, *since = &throttle->since;
    double processed = (double)(now->processed - since->processed);
    if (++throttle->rounds < (twc_options.chaos ? CHAOS_TUNING_ROUNDS : TUNING_ROUNDS) ||
        processed < throttle->window)
        return;
    uint64_t ticks = twc_ticks();
    double elapsed_ns = twc_ns_between(throttle->since_ticks, ticks);
    double idle_share = fmin((now->idle_ns - since->idle_ns) / elapsed_ns, 1);
    double wasted_share = (double)(now->rolled_back - since->rolled_back) / processed;
    double window = throttle->window, most = MAX_WINDOW;
    double event_ns = (now->event_ns + now->save_ns + 1) / (double)now->processed;
    double batch = twc_options.chaos ? MAX_BATCH : fmin(MAX_BATCH_NS / event_ns, MAX_BATCH);
    if (twc_options.chaos) {
        window *= chaotic_factor(wasted_share);
    } else {
        window = window * timed_factor(wasted_share, idle_share,
                                       window < (BATCHES_PER_WINDOW + 1) * batch) +
                 0.5;
        most = fmin(most, MAX_WINDOW_BYTES * processed /
                              (double)(now->saved_bytes - since->saved_bytes + 1));
    }
    window = fmax(fmin(window, most), MIN_WINDOW);
    *throttle = (twc_throttle){.window = (uint32_t)window,
                               .batch = (uint32_t)fmax(fmin(batch, window / BATCHES_PER_WINDOW), 1),
                               .since = *now,
                               .since_ticks = ticks};
}
