/* LPs that take turns between writing all their state many times over and writing one word of it,
 * so that auto keeps changing how it saves them. With --slow-at, one event takes a tenth of a
 * second. */
#include <inttypes.h>
#include <stdio.h>
#include <twcc.h>

enum { WORDS = 64, LPS = 6 };

static double slow_at = -1;

typedef struct {
    uint64_t words[WORDS], events;
} moody;

static void start(void *state, twc_id self)
{
    (void)state;
    twc_send(self, 1, 0, NULL, 0);
    twc_send(self, 2, 0, NULL, 0);
    if (self == 2 && slow_at >= 0)
        twc_send(self, slow_at, 1, NULL, 0);
}

static void step(void *state, const twc_event *event)
{
    moody *self = state;
    uint64_t mix = twc_random();
    for (long i = 0; event->type == 1 && i < 60000000; i++)
        mix = mix * mix + 1;
    int writes = self->events++ / 3000 % 2 ? 1 : 4 * WORDS;
    for (int i = 0; i < writes; i++)
        self->words[i % WORDS] = self->words[i % WORDS] * 31 + mix + event->from;
    if (event->type == 0)
        twc_send(twc_below(LPS), twc_exponential(1), 0, NULL, 0);
}

static void report(void *state, twc_id self)
{
    const moody *lp = state;
    printf("%" PRIu64 ": %" PRIx64 " %" PRIx64 "\n", self, lp->words[0], lp->words[WORDS - 1]);
}

int main(int argc, char **argv)
{
    twc_param_double("slow-at", &slow_at, "the time of the one slow event");
    twc_init(&argc, argv);
    twc_add_lps(&(twc_lp_type){"moody", sizeof(moody), start, step, report}, LPS);
    return twc_run(6000);
}
