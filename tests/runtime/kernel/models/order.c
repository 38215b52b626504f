/* A few events that tie on time, each labelled with its place in wide virtual time. */
#include <stdio.h>
#include <twcc.h>

static long stop_at = -1;

static void start(void *state, twc_id self)
{
    (void)state;
    if (self == 0) {
        twc_send(1, 1, 3, NULL, 0);
        twc_send(0, 1, 4, NULL, 0); /* the same sender's later send */
        twc_send_priority(2, 1, 5, 7, NULL, 0);
        twc_send(2, 2, 10, NULL, 0);
        twc_send(2, 3, 99, NULL, 0); /* at the end time */
    } else if (self == 1) {
        twc_send(0, 1, 5, NULL, 0); /* a higher sender */
        twc_send_priority(2, 1, -1, 1, NULL, 0);
    }
}

static void announce(const void *type, size_t size)
{
    (void)size;
    printf(twc_now() == 1 ? "%d " : "%d, ", *(const int *)type);
}

static void step(void *state, const twc_event *event)
{
    twc_at_commit(announce, &event->type, sizeof event->type);
    ++*(int *)state;
    if (event->type == 1) /* inherits priority -1 */
        twc_send(0, 0, 2, NULL, 0);
    if (event->type == 3) /* instant, since the delay is lost in rounding, and so older */
        twc_send(2, 1e-30, 6, NULL, 0);
    if (event->type == 7) {
        twc_send_priority(0, 0, 6, 9, NULL, 0);
        twc_send(1, 0, 8, NULL, 0);
    }
    if (event->type == stop_at)
        twc_stop();
}

static void report(void *state, twc_id self)
{
    printf("[%d: %d at %g]", (int)self, *(int *)state, twc_now());
}

int main(int argc, char **argv)
{
    twc_param_long("stop-at", &stop_at, "the event that calls twc_stop");
    twc_init(&argc, argv);
    for (int i = 1; i < argc; i++)
        printf("<%s>", argv[i]);
    twc_add_lps(&(twc_lp_type){"step", sizeof(int), start, step, report}, 3);
    return twc_run(3);
}
