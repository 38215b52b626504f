/* Makes a model of a feature's `state` type and its function
 *     static uint64_t step(state *s, uint64_t input)
 * What step returns goes into a checksum, so it should depend on all that the feature does. With
 * --count=1 the model also counts its events in a global, which makes it run watched. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <twcc.h>

enum { LP_COUNT = 4, EVENTS_PER_LP = 3, END_TIME = 40 };

typedef struct {
    uint64_t checksum;
    state feature;
} lp_state;

static long counts_events;
static long event_count;

static void start(void *memory, twc_id self)
{
    (void)memory;
    for (int i = 0; i < EVENTS_PER_LP; i++) {
        uint64_t input = twc_random();
        twc_send(self, twc_uniform(), 0, &input, sizeof input);
    }
}

static void handle(void *memory, const twc_event *event)
{
    lp_state *lp = memory;
    const uint64_t *input = event->data;
    uint64_t output = step(&lp->feature, *input);
    lp->checksum = (lp->checksum ^ output) * 0x9e3779b97f4a7c15U + 1;
    if (counts_events)
        event_count++;
    uint64_t next = twc_random() ^ lp->checksum;
    twc_id to = twc_below(LP_COUNT);
    twc_send(to, twc_exponential(1), 0, &next, sizeof next);
}

static void report(void *memory, twc_id self)
{
    const lp_state *lp = memory;
    printf("%" PRIu64 ": %016" PRIx64 " after %ld\n", self, lp->checksum, event_count);
}

int main(int argc, char **argv)
{
    twc_param_long("count", &counts_events, "count the events in a global");
    twc_init(&argc, argv);
    twc_lp_type type = {"feature", sizeof(lp_state), start, handle, report};
    twc_add_lps(&type, LP_COUNT);
    return twc_run(END_TIME);
}
