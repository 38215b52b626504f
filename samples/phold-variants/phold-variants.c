/* PHOLD with the variations that make life hard for a Time Warp kernel: hot spots that may move,
 * slow LPs, jobs of widely differing grain, and awkward timestamps. With none of them chosen it is
 * ../phold. docs/experiments.md gives the flags for the workloads of the checkpointing papers. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <twcc.h>

#include "../common/sample.h"

typedef enum { REAL, WHOLE, MIXED, TIMESTAMP_KINDS } timestamp_kind;
enum { MEDIUM_JOB, SHORT_JOB, LONG_JOB, JOB_TYPES };
enum { TIME_SCALES = 5 };

static long lps = 1024;
static long population = 16;
static double remote = 0.25;
static double lookahead = 0.1;
static double mean = 0.9;
static size_t state_size = sizeof(uint64_t);
static long written = 1;
static long grain = 0;
static double grain_spread = 0;
static long hot_spots = 0;
static double hot_share = 0.3;
static double hot_period = 0;
static long slow_lps = 0;
static double slowdown = 2;
static const char *timestamps_name = "real";
static double duration = 1000;

static timestamp_kind timestamps;
static size_t word_count;
static uint64_t checksum;

static twc_time next_delay(void)
{
    /* Their mean is 1, so a run has about as many events as without them. */
    static const double scales[TIME_SCALES] = {4.95e-8, 4.95e-6, 4.95e-4, 4.95e-2, 4.95};
    twc_time delay = lookahead + twc_exponential(mean);
    if (timestamps == WHOLE)
        return ceil(delay);
    if (timestamps == MIXED)
        return delay * scales[twc_below(TIME_SCALES)];
    return delay;
}

/* Fixed hot spots are the first LPs. Moving ones depend only on the time, so all LPs agree. */
static twc_id hot_spot(uint64_t number, twc_time now)
{
    if (hot_period <= 0)
        return number;
    uint64_t epoch = time_bits(floor(now / hot_period));
    return mix(mix(0, epoch), number) % (uint64_t)lps;
}

static twc_id next_lp(const twc_event *event)
{
    if (hot_spots > 0 && twc_uniform() < hot_share)
        return hot_spot(twc_below((uint64_t)hot_spots), event->time);
    return twc_uniform() < remote ? twc_below((uint64_t)lps) : event->to;
}

static int next_job(void)
{
    return grain_spread > 0 ? (int)twc_below(JOB_TYPES) : MEDIUM_JOB;
}

static long steps_of(const twc_event *event)
{
    double steps = (double)grain;
    if (event->type != MEDIUM_JOB)
        steps *= event->type == LONG_JOB ? 1 + grain_spread : 1 - grain_spread;
    if ((long)event->to < slow_lps)
        steps *= slowdown;
    return (long)steps;
}

static void send_job(twc_id to)
{
    twc_time delay = next_delay();
    twc_send(to, delay, next_job(), NULL, 0);
}

static void node_init(void *state, twc_id self)
{
    memset(state, 1, word_count * sizeof(uint64_t));
    for (long i = 0; i < population; i++)
        send_job(self);
}

static void node_event(void *state, const twc_event *event)
{
    uint64_t *words = state;
    /* The sender and a draw go in too: among equal times, nothing else would show the order. */
    uint64_t draw = twc_random();
    uint64_t result = work(mix(time_bits(event->time) ^ draw, event->from), steps_of(event));
    size_t index = draw % word_count;
    for (long i = 0; i < written; i++) {
        words[index] += result;
        index = index + 1 < word_count ? index + 1 : 0;
    }
    send_job(next_lp(event));
}

static void node_finish(void *state, twc_id self)
{
    checksum += mix_words(self, state, word_count);
    if (self == twc_lp_count() - 1)
        printf("checksum %016" PRIx64 "\n", checksum);
}

static void declare_parameters(void)
{
    twc_param_long("lps", &lps, "number of LPs");
    twc_param_long("population", &population, "events that start at each LP");
    twc_param_double("remote", &remote, "share of other hops that go to a random LP");
    twc_param_double("lookahead", &lookahead, "fixed part of a hop's delay");
    twc_param_double("mean", &mean, "mean of the exponential part of a hop's delay");
    twc_param_size("state-size", &state_size, "bytes of state in an LP");
    twc_param_long("written", &written, "consecutive words of that state that an event writes");
    twc_param_long("grain", &grain, "arithmetic in an event, in steps of about 1 ns");
    twc_param_double("grain-spread", &grain_spread,
                     "three job types, with 1 - this, 1 and 1 + this times the grain");
    twc_param_long("hot-spots", &hot_spots, "number of LPs that attract extra hops");
    twc_param_double("hot-share", &hot_share, "share of hops that go to a hot spot");
    twc_param_double("hot-period", &hot_period, "time between moves of the hot spots; 0 for never");
    twc_param_long("slow-lps", &slow_lps, "number of LPs whose events take longer");
    twc_param_double("slowdown", &slowdown, "how many times the grain a slow LP takes");
    twc_param_string("timestamps", &timestamps_name,
                     "real, whole (delays rounded up) or mixed (eight orders of magnitude)");
    twc_param_double("duration", &duration, "simulated time");
}

static void check_parameters(void)
{
    static const char *const names[TIMESTAMP_KINDS] = {"real", "whole", "mixed"};
    while (timestamps < TIMESTAMP_KINDS && strcmp(timestamps_name, names[timestamps]) != 0)
        timestamps++;
    require(timestamps < TIMESTAMP_KINDS, "--timestamps must be real, whole or mixed");
    require(lps > 0 && written > 0, "--lps and --written must be positive");
    require(hot_spots <= lps, "--hot-spots must not exceed --lps");
    require(lookahead >= 0 && mean >= 0 && lookahead + mean > 0,
            "--lookahead and --mean must not be negative, nor both zero");
    require(grain_spread >= 0 && grain_spread <= 1, "--grain-spread must be between 0 and 1");
    require(state_size >= sizeof(uint64_t), "--state-size must be at least 8");
}

int main(int argc, char **argv)
{
    declare_parameters();
    twc_init(&argc, argv);
    require_no_arguments(argc, argv);
    check_parameters();
    word_count = state_size / sizeof(uint64_t);

    twc_lp_type node = {"node", state_size, node_init, node_event, node_finish};
    twc_add_lps(&node, (twc_id)lps);
    return twc_run(duration);
}
