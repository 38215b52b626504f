/* Aircraft fly between airports that have one runway each, and circle while it is busy.
 *
 * This is a ROSS model with no reverse handler. It keeps a list on the heap, draws from two random
 * streams, adds to global counters and prints from an event, and twcc undoes all of that. */
#include <ross.h>

#include <stdio.h>
#include <stdlib.h>

enum { ROUTES, WEATHER, STREAM_COUNT };

typedef struct {
    enum { ARRIVAL, LANDED } kind;
} flight_message;

typedef struct aircraft {
    struct aircraft *next;
    double arrived;
} aircraft;

/* The first in the list has the runway. */
typedef struct {
    aircraft *first, *last;
    int circling;
    long landings;
    double waiting;
} airport;

static unsigned airport_count = 64;
static unsigned aircraft_each = 8;
static unsigned crowd = 30;

static long landings, crowded_arrivals;

static void schedule(tw_lp *lp, tw_lpid to, double delay, int kind)
{
    tw_event *event = tw_event_new(to, delay, lp);
    flight_message *message = tw_event_data(event);
    message->kind = kind;
    tw_event_send(event);
}

static void clear_to_land(tw_lp *lp)
{
    unsigned draws;
    double crosswind = tw_rand_normal_sd(&lp->rng[WEATHER], 0, 0.2, &draws);
    schedule(lp, lp->gid, 0.4 + crosswind * crosswind, LANDED);
}

static void arrive(airport *self, tw_lp *lp)
{
    aircraft *plane = malloc(sizeof *plane);
    if (!plane)
        tw_error(TW_LOC, "out of memory");
    *plane = (aircraft){.arrived = tw_now(lp)};
    if (self->first) {
        self->last->next = plane;
    } else {
        self->first = plane;
        clear_to_land(lp);
    }
    self->last = plane;
    if (++self->circling == (int)crowd) {
        crowded_arrivals++;
        printf("airport %lu: %u circling at time %.3f\n", (unsigned long)lp->gid, crowd,
               tw_now(lp));
    }
}

static void land(airport *self, tw_lp *lp)
{
    aircraft *plane = self->first;
    self->first = plane->next;
    self->circling--;
    self->landings++;
    self->waiting += tw_now(lp) - plane->arrived;
    landings++;
    free(plane);
    if (self->first)
        clear_to_land(lp);
    tw_lpid destination = tw_rand_ulong(&lp->rng[ROUTES], 0, airport_count - 1);
    schedule(lp, destination, 0.5 + tw_rand_exponential(&lp->rng[ROUTES], 1), ARRIVAL);
}

static void open_airport(void *state, tw_lp *lp)
{
    (void)state;
    for (unsigned i = 0; i < aircraft_each; i++)
        schedule(lp, lp->gid, 0.5 + tw_rand_exponential(&lp->rng[ROUTES], 1), ARRIVAL);
}

static void handle_flight(void *state, tw_bf *bits, void *message, tw_lp *lp)
{
    (void)bits;
    if (((flight_message *)message)->kind == ARRIVAL)
        arrive(state, lp);
    else
        land(state, lp);
}

static void close_airport(void *state, tw_lp *lp)
{
    airport *self = state;
    printf("airport %lu: %ld landings, %.6f spent waiting\n", (unsigned long)lp->gid,
           self->landings, self->waiting);
    for (aircraft *plane; (plane = self->first); free(plane))
        self->first = plane->next;
}

static tw_peid rank_of(tw_lpid gid)
{
    return gid / g_tw_nlp;
}

static tw_lptype airport_type = {.init = open_airport,
                                 .event = handle_flight,
                                 .final = close_airport,
                                 .map = rank_of,
                                 .state_sz = sizeof(airport)};

static const tw_optdef options[] = {
    TWOPT_GROUP("Airports"), TWOPT_UINT("airports", airport_count, "airports in all"),
    TWOPT_UINT("aircraft", aircraft_each, "aircraft at each to start with"),
    TWOPT_UINT("crowd", crowd, "report when this many are circling"), TWOPT_END()};

/* As ever in ROSS, each rank has its own globals. */
static void report_totals(void)
{
    long here[] = {landings, crowded_arrivals};
    long total[2];
    MPI_Reduce(here, total, 2, MPI_LONG, MPI_SUM, 0, MPI_COMM_ROSS);
    if (tw_ismaster())
        printf("airports: %ld landings, crowded %ld times\n", total[0], total[1]);
}

int main(int argc, char **argv)
{
    tw_opt_add(options);
    tw_init(&argc, &argv);
    if (airport_count == 0 || airport_count % tw_nnodes() != 0)
        tw_error(TW_LOC, "--airports must be a multiple of the number of ranks");
    g_tw_nRNG_per_lp = STREAM_COUNT;
    g_tw_lookahead = 0.25;
    g_tw_events_per_pe = 16 * airport_count * (aircraft_each + 1);
    tw_define_lps(airport_count / tw_nnodes(), sizeof(flight_message));
    for (tw_lpid id = 0; id < g_tw_nlp; id++)
        tw_lp_settype(id, &airport_type);
    tw_run();
    report_totals();
    tw_end();
    return 0;
}
