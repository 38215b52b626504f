/* PHOLD, the standard synthetic benchmark. A fixed population of events hops among the LPs: each
 * event schedules one more, a little later, at its own LP or at a random one. This is the speed
 * benchmark, so the handlers do nothing else; ../phold-variants has the variations.
 *
 * An LP's state is an array of words to which events add their times. Times depend on the order of
 * the LP's random draws, so one wrong, missing or misplaced event changes the checksum. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <twcc.h>

#include "../common/sample.h"

static long lps = 1024;
static long population = 16;
static double remote = 0.25;
static double lookahead = 0.1;
static double mean = 0.9;
static size_t state_size = sizeof(uint64_t);
static long written = 1;
static long grain = 0;
static double duration = 1000;

static size_t word_count;
static uint64_t checksum;

static void hop(twc_id from)
{
    twc_id to = twc_uniform() < remote ? twc_below((uint64_t)lps) : from;
    twc_send(to, lookahead + twc_exponential(mean), 0, NULL, 0);
}

static void node_init(void *state, twc_id self)
{
    memset(state, 1, word_count * sizeof(uint64_t));
    for (long i = 0; i < population; i++)
        twc_send(self, lookahead + twc_exponential(mean), 0, NULL, 0);
}

static void node_event(void *state, const twc_event *event)
{
    uint64_t *word = state;
    *word += time_bits(event->time);
    hop(event->to);
}

/* Takes the place of node_event when there is more state or work than that. */
static void working_node_event(void *state, const twc_event *event)
{
    uint64_t *words = state;
    uint64_t result = work(time_bits(event->time), grain);
    for (long i = 0; i < written; i++)
        words[twc_below(word_count)] += result;
    hop(event->to);
}

static void node_finish(void *state, twc_id self)
{
    checksum += mix_words(self, state, word_count);
    if (self == twc_lp_count() - 1)
        printf("checksum %016" PRIx64 "\n", checksum);
}

int main(int argc, char **argv)
{
    twc_param_long("lps", &lps, "number of LPs");
    twc_param_long("population", &population, "events that start at each LP");
    twc_param_double("remote", &remote, "share of hops that go to a random LP");
    twc_param_double("lookahead", &lookahead, "fixed part of a hop's delay");
    twc_param_double("mean", &mean, "mean of the exponential part of a hop's delay");
    twc_param_size("state-size", &state_size, "bytes of state in an LP");
    twc_param_long("written", &written, "random words of that state that an event writes");
    twc_param_long("grain", &grain, "arithmetic in an event, in steps of about 1 ns");
    twc_param_double("duration", &duration, "simulated time");
    twc_init(&argc, argv);
    require_no_arguments(argc, argv);
    require(lps > 0 && written > 0, "--lps and --written must be positive");
    require(lookahead >= 0 && mean >= 0 && lookahead + mean > 0,
            "--lookahead and --mean must not be negative, nor both zero");
    require(state_size >= sizeof(uint64_t), "--state-size must be at least 8");
    word_count = state_size / sizeof(uint64_t);

    bool is_bare = word_count == 1 && written == 1 && grain <= 0;
    twc_lp_type node = {
        .name = "node",
        .state_size = state_size,
        .init = node_init,
        .event = is_bare ? node_event : working_node_event,
        .finish = node_finish,
    };
    twc_add_lps(&node, (twc_id)lps);
    return twc_run(duration);
}
