/* Uses globals in every way that has to work across ranks: a table that init fills and all read, a
 * file that init reads on from, accumulators in the program and on main's heap and stack, a slot
 * per LP, a log file, and totals that finish adds up. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <twcc.h>

enum { LPS = 10 };

static const char *const names[] = {"even", "odd"};
static const char *name_of[LPS];
static long weight_of[LPS], last_seen[LPS], events, finished, shared, share;
static double waited, *wait_of_type, stop_after = 1e9;
static long *hops;
static FILE *weights, *journal;

static void start(void *state, twc_id self)
{
    (void)state;
    char line[32];
    weight_of[self] = fgets(line, sizeof line, weights) ? strtol(line, NULL, 10) : -1;
    name_of[self] = names[self % 2];
    printf("start %" PRIu64 " with %ld\n", self, weight_of[self]);
    twc_send((self + 5) % LPS, twc_exponential(1), 0, &self, sizeof self);
}

static void step(void *state, const twc_event *event)
{
    double delay = twc_exponential(1);
    *(long *)state += weight_of[event->from] + last_seen[event->to];
    last_seen[event->to] = (long)*(const twc_id *)event->data;
    events++;
    ++*hops;
    waited += delay;
    wait_of_type[event->type] += delay;
    if (share && event->to == 0)
        shared = (long)event->time;
    if (share && event->to == LPS - 1)
        *(long *)state += shared;
    fprintf(twc_below(2) ? stdout : journal, "%.4f %s\n", event->time, name_of[event->from]);
    twc_id to = twc_below(LPS);
    twc_send(to, delay, (int)twc_below(2), &event->to, sizeof event->to);
    if (event->time > stop_after && event->to == LPS - 2)
        twc_stop();
}

static void report(void *state, twc_id self)
{
    finished = finished * 3 + *(long *)state;
    printf("finish %" PRIu64 ": %ld of %ld events, %ld\n", self, finished, events,
           last_seen[LPS - 1 - self]);
}

int main(int argc, char **argv)
{
    long hop_count = 0;
    twc_param_long("share", &share, "whether one LP reads what another writes");
    twc_param_double("stop-after", &stop_after, "when an LP calls twc_stop");
    twc_init(&argc, argv);
    hops = &hop_count;
    wait_of_type = calloc(2, sizeof *wait_of_type);
    weights = fopen("weights", "r");
    journal = fopen("journal", "w");
    if (!wait_of_type || !weights || !journal)
        exit(1);
    puts("ledger");
    fputs("journal\n", journal);
    twc_add_lps(&(twc_lp_type){"clerk", sizeof(long), start, step, report}, LPS);
    int status = twc_run(40);
    printf("%ld %ld %a %a %ld\n", finished, hop_count, waited, wait_of_type[1], last_seen[LPS - 1]);
    hops = NULL;
    fputs("closed\n", journal);
    return fclose(journal) ? 1 : status;
}
