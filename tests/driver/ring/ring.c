/* The ring's handlers and main. */
#include "ring.h"

#include <stdio.h>
#include <twcc.h>

static long stations = 8;

static void station_init(void *state, twc_id self)
{
    (void)state;
    twc_send(self, twc_exponential(1), 0, NULL, 0);
}

static void station_event(void *state, const twc_event *event)
{
    record_visit(state, event->from);
    twc_send((event->to + 1 + twc_below(2)) % twc_lp_count(), twc_exponential(1), 0, NULL, 0);
}

static void station_finish(void *state, twc_id self)
{
    const tally *counts = state;
    printf("station %d: %lu visits, digest %lx\n", (int)self, counts->visits, counts->digest);
}

int main(int argc, char **argv)
{
    static const twc_lp_type station = {"station", sizeof(tally), station_init, station_event,
                                        station_finish};
    twc_param_long("stations", &stations, "number of stations");
    twc_init(&argc, argv);
    twc_add_lps(&station, (twc_id)stations);
    return twc_run(200);
}
