#include "kernel/optimistic.h"

#include "kernel/clock.h"
#include "kernel/governor.h"
#include "kernel/options.h"
#include "kernel/planning.h"
#include "kernel/sequential.h"
#include "kernel/team.h"
#include "kernel/watchdog.h"

enum {
    FIRST_SPECULATION_LIMIT = 16 << 20,
    MAX_SPECULATION_LIMIT = 1 << 28,
    WORTHWHILE_EVENTS = 256
};

static void run_oversize_event(void)
{
    double started = twc_seconds();
    twc_run_sequentially((twc_stint){.events = 1});
    twc_watchdog_allow(twc_seconds() - started);
    if (twc_speculation_limit < MAX_SPECULATION_LIMIT)
        twc_speculation_limit *= 4;
}

static void overcome(twc_hindrance hindrance)
{
    switch (hindrance.kind) {
    case TWC_FOREIGN_ACCESS:
    case TWC_POINTER_ESCAPE:
    case TWC_SUM_USED:
        twc_raise_watch(hindrance.kind);
        break;
    case TWC_SHARED_STATE:
    case TWC_PAYLOAD_WRITE:
    case TWC_IRREVERSIBLE:
        twc_serialise(hindrance);
        break;
    case TWC_FAULT:
        twc_run_sequentially((twc_stint){.events = 1});
        break;
    case TWC_OVERSIZE:
        run_oversize_event();
        break;
    }
}

/* Starting the workers costs time in proportion to the pending events. While they keep halting with
 * little done, the sequential kernel takes ever longer turns. */
static void back_off(const twc_stretch *stretch)
{
    static uint64_t events;
    if (stretch->committed > WORTHWHILE_EVENTS + stretch->pending + events)
        events = 0;
    twc_run_sequentially((twc_stint){.events = events + (stretch->halt == TWC_HALT_STARVED)});
    events = 2 * events + 1;
}

void twc_run_optimistically(uint32_t threads)
{
    twc_planning_open();
    bool tight = twc_options.memory && twc_options.memory < FIRST_SPECULATION_LIMIT;
    twc_speculation_limit = tight ? twc_options.memory + (64 << 10) : FIRST_SPECULATION_LIMIT;
    for (;;) {
        twc_run_sequentially((twc_stint){0});
        if (twc_stats.ending || !twc_sequential.keeps_options_open)
            break;
        twc_stretch stretch = twc_run_team(threads);
        if (stretch.is_hindered)
            overcome(stretch.hindrance);
        if (stretch.halt == TWC_HALT_STARVED ||
            (stretch.is_hindered && stretch.hindrance.kind >= TWC_FAULT))
            back_off(&stretch);
        else if (stretch.halt == TWC_HALT_VOTED)
            break;
        twc_governor_act();
    }
    twc_run_sequentially((twc_stint){.seconds = INFINITY});
}
