/* Pairs of LPs: a key holder unlocks its door and knocks, by a longer way, a little later. The door
 * also checks, on its own timer, that it has been unlocked often enough. In event order that always
 * holds, but a door that runs ahead finds it false, and then goes wrong as --fault says. With
 * --real-at the same happens at that time in earnest. */
#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <twcc.h>

enum { TICK, UNLOCK, CHECK };
enum {
    ASSERT,
    ABORT,
    EXIT,
    DESTINATION,
    NEGATIVE,
    NOT_A_NUMBER,
    PRIORITY,
    SEGV,
    FPE,
    RECURSE,
    LOOP,
    FLOOD
};

static const char *const fault_names[] = {"assert",   "abort",   "exit",     "destination",
                                          "negative", "nan",     "priority", "segv",
                                          "fpe",      "recurse", "loop",     "flood"};
static int fault;
static double real_at = INFINITY;

typedef struct {
    long unlocks, checks, sum;
    long *note;
    int zero;
} door;

static long descend(const door *self, long depth)
{
    volatile char frame[512] = {1};
    return self->zero ? 0 : descend(self, depth + frame[0]) + frame[depth % 512];
}

static void go_wrong(door *self, twc_id id)
{
    assert(fault != ASSERT);
    if (fault == ABORT)
        abort();
    if (fault == EXIT)
        exit(7);
    twc_send(fault == DESTINATION ? 99 : id,
             fault == NEGATIVE       ? -2
             : fault == NOT_A_NUMBER ? NAN
                                     : 1,
             TICK, NULL, 0);
    twc_send_priority(id, 0, fault == PRIORITY ? -1 : 0, TICK, NULL, 0);
    if (fault == SEGV)
        self->sum += *(volatile long *)(size_t)(self->zero + 8);
    if (fault == FPE)
        self->sum /= self->zero;
    if (fault == RECURSE)
        self->sum += descend(self, 0);
    while (fault == LOOP && !*(volatile int *)&self->zero)
        ;
    while (fault == FLOOD && !self->zero) {
        self->sum++;
        twc_send(id, 1, TICK, NULL, 0);
        puts("never printed");
    }
    abort(); /* for a processor on which dividing by zero is no fault */
}

static void start(void *state, twc_id self)
{
    (void)state;
    twc_send(self, self % 2 ? 1.5 : 1, self % 2 ? CHECK : TICK, NULL, 0);
}

static void check(door *self, const twc_event *event)
{
    self->checks++;
    self->sum += (long)twc_below(100);
    free(self->note);
    self->note = malloc(sizeof *self->note);
    *self->note = self->sum;
    printf("%g: door %d has %ld\n", event->time, (int)event->to, self->sum);
    twc_send(event->to, 1, CHECK, NULL, 0);
    if (self->unlocks < self->checks || (event->time >= real_at && event->to == 3))
        go_wrong(self, event->to);
    self->sum ^= *self->note >> 1;
}

static void step(void *state, const twc_event *event)
{
    if (event->type == TICK) {
        twc_send(event->to + 1, 0.25, UNLOCK, NULL, 0);
        twc_send(event->to, 1, TICK, NULL, 0);
    } else if (event->type == UNLOCK) {
        ((door *)state)->unlocks++;
    } else {
        check(state, event);
    }
}

int main(int argc, char **argv)
{
    const char *name = "assert";
    twc_param_string("fault", &name, "what goes wrong");
    twc_param_double("real-at", &real_at, "when it goes wrong in event order too");
    twc_init(&argc, argv);
    while (strcmp(fault_names[fault], name) != 0)
        fault++;
    twc_add_lps(&(twc_lp_type){"door", sizeof(door), start, step, NULL}, 4);
    return twc_run(30);
}
