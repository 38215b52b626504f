/* A store-and-forward network on a hypercube, with e-cube routing and a fixed population of
 * messages. A link carries one message at a time, first come first served. Part of the traffic goes
 * to a hot subcube, whose nodes hold the others back.
 *
 * A delivered message is replaced in the same instant, after any others that arrive then. The run
 * stops when node 0 has had --deliveries messages. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <twcc.h>

#include "../common/sample.h"

enum { TRANSIT, INJECTION };
enum { AFTER_ARRIVALS = 1 };
enum { MAX_DIMENSIONS = 20, LONGEST_MESSAGE = 8, REPORTS = 4 };

static long dimensions = 7;
static long population = 16;
static long hot_dimensions = 4;
static double hot_share = 0.5;
static long grain = 0;
static long deliveries = 80000;

typedef struct {
    twc_id destination;
    twc_time sent;
    twc_time length; /* the time that it takes on a link: a whole number, so arrivals often tie */
} message;

typedef struct {
    long delivered;
    twc_time latency;
    uint64_t hash;
    twc_time link_free_at[MAX_DIMENSIONS];
} node;

static long total_delivered;
static twc_time total_latency;
static uint64_t checksum;

static void forward(node *here, twc_id self, const message *moving)
{
    int dimension = 0;
    while (!((self ^ moving->destination) >> dimension & 1))
        dimension++;
    twc_time arrival = fmax(here->link_free_at[dimension], twc_now()) + moving->length;
    here->link_free_at[dimension] = arrival;
    twc_send(self ^ (twc_id)1 << dimension, arrival - twc_now(), TRANSIT, moving, sizeof *moving);
}

static void inject(node *here, twc_id self)
{
    message fresh = {.sent = twc_now(), .length = (twc_time)(1 + twc_below(LONGEST_MESSAGE))};
    do {
        long reach = twc_uniform() < hot_share ? hot_dimensions : dimensions;
        fresh.destination = twc_below((uint64_t)1 << reach);
    } while (fresh.destination == self);
    forward(here, self, &fresh);
}

static void deliver(node *here, twc_id self, const message *arrived)
{
    here->delivered++;
    here->latency += twc_now() - arrived->sent;
    twc_send_priority(self, 0, AFTER_ARRIVALS, INJECTION, NULL, 0);
    if (self != 0)
        return;
    if (here->delivered * REPORTS % deliveries < REPORTS)
        printf("time %.0f: node 0 has had %ld messages\n", twc_now(), here->delivered);
    if (here->delivered == deliveries)
        twc_stop();
}

static void node_init(void *state, twc_id self)
{
    for (long i = 0; i < population; i++)
        inject(state, self);
}

static void node_event(void *state, const twc_event *event)
{
    node *here = state;
    const message *moving = event->data;
    here->hash = work(mix(here->hash ^ time_bits(event->time), event->from), grain);
    if (event->type == INJECTION)
        inject(here, event->to);
    else if (moving->destination == event->to)
        deliver(here, event->to, moving);
    else
        forward(here, event->to, moving);
}

static void node_finish(void *state, twc_id self)
{
    const node *here = state;
    total_delivered += here->delivered;
    total_latency += here->latency;
    checksum += mix(self, here->hash);
    if (self < twc_lp_count() - 1)
        return;
    printf("messages delivered %ld, total latency %.0f\n", total_delivered, total_latency);
    printf("checksum %016" PRIx64 "\n", checksum);
}

int main(int argc, char **argv)
{
    twc_param_long("dimensions", &dimensions, "dimensions of the hypercube");
    twc_param_long("population", &population, "messages that start at each node");
    twc_param_long("hot-dimensions", &hot_dimensions, "dimensions of the hot subcube");
    twc_param_double("hot-share", &hot_share, "share of messages that go to the hot subcube");
    twc_param_long("grain", &grain, "arithmetic in an event, in steps of about 1 ns");
    twc_param_long("deliveries", &deliveries, "messages to node 0 that end the run");
    twc_init(&argc, argv);
    require_no_arguments(argc, argv);
    require(dimensions > 0 && dimensions <= MAX_DIMENSIONS,
            "--dimensions must be between 1 and 20");
    require(hot_dimensions > 0 && hot_dimensions <= dimensions,
            "--hot-dimensions must be between 1 and --dimensions");
    require(deliveries > 0, "--deliveries must be positive");

    twc_lp_type node_type = {"node", sizeof(node), node_init, node_event, node_finish};
    twc_add_lps(&node_type, (twc_id)1 << dimensions);
    return twc_run(INFINITY);
}
