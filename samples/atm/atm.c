/* A network of ATM multiplexers, the classic case for reverse computation: undoing a cell's arrival
 * takes one bit, where a checkpoint takes the whole histogram of delays.
 *
 * Bursty sources feed the first stage, and each stage switches its cells to random multiplexers of
 * the next. Time is counted in slots, so ties abound: within a slot a departure has priority over
 * the arrivals, and frees its place for them. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <twcc.h>

#include "../common/sample.h"

enum { ARRIVAL, DEPARTURE, EMISSION };
enum { BEFORE_ARRIVALS = -1 };

static long stages = 4;
static long width = 64;
static long fan_in = 4;
static long buffer = 100;
static double load = 0.9;
static double burst = 20;
static double duration = 20000;

typedef struct {
    long qlen;
    long lost;
    long delays[]; /* cells by the slots that they had to stay, 1 to buffer */
} multiplexer;

typedef struct {
    long cells;
} source;

static long emitted, carried, lost, total_delay;
static uint64_t checksum;

static twc_id multiplexer_count(void)
{
    return (twc_id)(stages * width);
}

static void admit_cell(multiplexer *mux)
{
    if (mux->qlen < buffer) {
        mux->qlen++;
        mux->delays[mux->qlen]++;
    } else {
        mux->lost++;
    }
}

static void switch_cell(twc_id self)
{
    twc_id next_stage = (self / (twc_id)width + 1) * (twc_id)width;
    if (next_stage < multiplexer_count())
        twc_send(next_stage + twc_below((uint64_t)width), 1, ARRIVAL, NULL, 0);
}

static void multiplexer_event(void *state, const twc_event *event)
{
    multiplexer *mux = state;
    if (event->type == ARRIVAL) {
        if (mux->qlen == 0)
            twc_send_priority(event->to, 1, BEFORE_ARRIVALS, DEPARTURE, NULL, 0);
        admit_cell(mux);
    } else {
        mux->qlen--;
        if (mux->qlen > 0)
            twc_send_priority(event->to, 1, BEFORE_ARRIVALS, DEPARTURE, NULL, 0);
        switch_cell(event->to);
    }
}

static void multiplexer_finish(void *state, twc_id self)
{
    const multiplexer *mux = state;
    uint64_t hash = mix(mix(self, (uint64_t)mux->qlen), (uint64_t)mux->lost);
    for (long slots = 1; slots <= buffer; slots++) {
        carried += mux->delays[slots];
        total_delay += slots * mux->delays[slots];
        hash = mix(hash, (uint64_t)mux->delays[slots]);
    }
    lost += mux->lost;
    checksum += hash;
}

/* Long enough that fan_in sources offer the load between them. */
static twc_time silence(void)
{
    return 1 + round(twc_exponential(burst * ((double)fan_in / load - 1)));
}

static void source_init(void *state, twc_id self)
{
    (void)state;
    twc_send(self, silence(), EMISSION, NULL, 0);
}

static void source_event(void *state, const twc_event *event)
{
    source *from = state;
    from->cells++;
    twc_send((event->to - multiplexer_count()) / (twc_id)fan_in, 1, ARRIVAL, NULL, 0);
    twc_send(event->to, twc_uniform() * burst < 1 ? silence() : 1, EMISSION, NULL, 0);
}

static void source_finish(void *state, twc_id self)
{
    const source *from = state;
    emitted += from->cells;
    if (self < twc_lp_count() - 1)
        return;
    printf("cells emitted %ld, admitted %ld, lost %ld\n", emitted, carried, lost);
    printf("mean delay %.4f slots\n", carried ? (double)total_delay / (double)carried : 0);
    printf("checksum %016" PRIx64 "\n", checksum);
}

int main(int argc, char **argv)
{
    twc_param_long("stages", &stages, "multiplexers that a cell passes through");
    twc_param_long("width", &width, "multiplexers in a stage");
    twc_param_long("fan-in", &fan_in, "sources for each multiplexer of the first stage");
    twc_param_long("buffer", &buffer, "cells that a multiplexer holds");
    twc_param_double("load", &load, "cells offered to a multiplexer in a slot");
    twc_param_double("burst", &burst, "mean cells in a burst");
    twc_param_double("duration", &duration, "slots to simulate");
    twc_init(&argc, argv);
    require_no_arguments(argc, argv);
    require(stages > 0 && width > 0 && fan_in > 0 && buffer > 0,
            "--stages, --width, --fan-in and --buffer must be positive");
    require(load > 0 && load < (double)fan_in, "--load must be between 0 and --fan-in");
    require(burst >= 1, "--burst must be at least 1");

    twc_lp_type multiplexer_type = {
        .name = "multiplexer",
        .state_size = sizeof(multiplexer) + (size_t)(buffer + 1) * sizeof(long),
        .event = multiplexer_event,
        .finish = multiplexer_finish,
    };
    twc_lp_type source_type = {"source", sizeof(source), source_init, source_event, source_finish};
    twc_add_lps(&multiplexer_type, multiplexer_count());
    twc_add_lps(&source_type, (twc_id)(width * fan_in));
    return twc_run(duration);
}
