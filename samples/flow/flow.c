/* A flow network with an unthrottled source. The source receives nothing, so it never rolls back,
 * and its events are cheap: left alone it would run to the end of time and fill the memory with
 * packets. Relays pass packets about, mostly within their own group, until one goes to the sink.
 *
 * The handlers add to global statistics and print reports, as a sequential model would. */
#include <inttypes.h>
#include <stdio.h>
#include <twcc.h>

#include "../common/sample.h"

enum { SOURCE, SINK, FIRST_RELAY };
enum { LONGEST_ROUTE = 8 }; /* in the histogram; longer ones count as this */

static long groups = 8;
static long group_size = 16;
static double rate = 10;
static double local = 0.7;
static double mean_hops = 6;
static long grain = 200;
static long report = 100000;
static double duration = 40000;

typedef struct {
    twc_time born;
    uint64_t contents;
    long hops;
} packet;

typedef struct {
    twc_time free_at;
    uint64_t hash;
} relay;

typedef struct {
    long packets;
    uint64_t hash;
} sink;

static long injected;
static long routes[LONGEST_ROUTE + 1];
static double total_wait, total_latency;

static twc_id random_relay(void)
{
    return FIRST_RELAY + twc_below((uint64_t)(groups * group_size));
}

static void source_init(void *state, twc_id self)
{
    (void)state;
    twc_send(self, twc_exponential(1 / rate), 0, NULL, 0);
}

static void source_event(void *state, const twc_event *event)
{
    (void)state;
    packet fresh = {.born = event->time, .contents = twc_random()};
    injected++;
    twc_send(random_relay(), 1, 0, &fresh, sizeof fresh);
    twc_send(SOURCE, twc_exponential(1 / rate), 0, NULL, 0);
}

static twc_id next_stop(twc_id self)
{
    if (twc_uniform() * mean_hops < 1)
        return SINK;
    if (twc_uniform() >= local)
        return random_relay();
    twc_id first_in_group = self - (self - FIRST_RELAY) % (twc_id)group_size;
    return first_in_group + twc_below((uint64_t)group_size);
}

static void relay_event(void *state, const twc_event *event)
{
    relay *here = state;
    packet moving = *(const packet *)event->data;
    moving.contents = work(mix(moving.contents, here->hash), grain);
    moving.hops++;
    here->hash = moving.contents;

    twc_time wait = here->free_at > event->time ? here->free_at - event->time : 0;
    twc_time delay = wait + twc_exponential(1);
    total_wait += wait;
    here->free_at = event->time + delay;
    twc_send(next_stop(event->to), delay, 0, &moving, sizeof moving);
}

static void sink_event(void *state, const twc_event *event)
{
    sink *here = state;
    const packet *arrived = event->data;
    here->packets++;
    here->hash = mix(here->hash, arrived->contents);
    total_latency += event->time - arrived->born;
    routes[arrived->hops < LONGEST_ROUTE ? arrived->hops : LONGEST_ROUTE]++;
    if (here->packets % report == 0)
        printf("time %.3f: %ld packets delivered\n", event->time, here->packets);
}

static void sink_finish(void *state, twc_id self)
{
    (void)self;
    const sink *here = state;
    printf("packets injected %ld, delivered %ld\n", injected, here->packets);
    printf("by hops:");
    for (int hops = 1; hops <= LONGEST_ROUTE; hops++)
        printf(" %ld", routes[hops]);
    printf("\ntotal wait %.17g, total latency %.17g\n", total_wait, total_latency);
    printf("checksum %016" PRIx64 "\n", here->hash);
}

int main(int argc, char **argv)
{
    twc_param_long("groups", &groups, "groups of relays");
    twc_param_long("group-size", &group_size, "relays in a group");
    twc_param_double("rate", &rate, "packets from the source in the time a relay takes for one");
    twc_param_double("local", &local, "share of hops that stay in the group");
    twc_param_double("hops", &mean_hops, "mean relays on a packet's route");
    twc_param_long("grain", &grain, "arithmetic in a relay's event, in steps of about 1 ns");
    twc_param_long("report", &report, "packets between the sink's reports");
    twc_param_double("duration", &duration, "simulated time");
    twc_init(&argc, argv);
    require_no_arguments(argc, argv);
    require(groups > 0 && group_size > 0 && rate > 0 && report > 0,
            "--groups, --group-size, --rate and --report must be positive");
    require(mean_hops >= 1, "--hops must be at least 1");

    twc_lp_type source_type = {"source", 0, source_init, source_event, NULL};
    twc_lp_type sink_type = {"sink", sizeof(sink), NULL, sink_event, sink_finish};
    twc_lp_type relay_type = {"relay", sizeof(relay), NULL, relay_event, NULL};
    twc_add_lps(&source_type, 1);
    twc_add_lps(&sink_type, 1);
    twc_add_lps(&relay_type, (twc_id)(groups * group_size));
    return twc_run(duration);
}
