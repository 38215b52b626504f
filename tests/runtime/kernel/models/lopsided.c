/* Two things that make careless Time Warp grow without bound: a source that nothing ever rolls
 * back, and an LP that is far slower than the rest. The workers print, so output is held too. */
#include <inttypes.h>
#include <stdio.h>
#include <twcc.h>

enum { SOURCE, SLOW = 7, LPS };

static long slowness = 30000;

typedef struct {
    uint64_t sum, events;
    char ballast[256];
} station;

static void start(void *state, twc_id self)
{
    (void)state;
    if (self == SOURCE)
        twc_send(self, 1, 0, NULL, 0);
}

static void step(void *state, const twc_event *event)
{
    station *self = state;
    if (event->to == SOURCE) {
        twc_send(SOURCE, 1, 0, NULL, 0);
        twc_send(1 + twc_below(LPS - 1), twc_exponential(3), 0, NULL, 0);
        return;
    }
    uint64_t sum = self->sum + twc_random();
    for (long i = 0; event->to == SLOW && i < slowness; i++)
        sum = sum * sum + 1;
    self->sum = sum;
    if (++self->events % 16 == 0)
        printf("%.3f %" PRIu64 " %016" PRIx64 "\n", event->time, event->to, sum);
}

int main(int argc, char **argv)
{
    twc_param_long("slowness", &slowness, "steps of arithmetic in each event of the slow LP");
    twc_init(&argc, argv);
    twc_add_lps(&(twc_lp_type){"station", sizeof(station), start, step, NULL}, LPS);
    return twc_run(1e18);
}
