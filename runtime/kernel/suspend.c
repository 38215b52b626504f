#include "kernel/suspend.h"

#include "kernel/planning.h"

#include <stdlib.h>

static void set_aside(twc_suspension *suspension, twc_message *message)
{
    twc_set_status(message, TWC_PARKED);
    TWC_APPEND(suspension->parked) = message;
}

static twc_suspension *suspension_of(const twc_worker *worker, const twc_lp *lp)
{
    twc_suspension *suspension = worker->suspensions.items;
    while (twc_lp_of(suspension->parked.items[0]) != lp)
        suspension++;
    return suspension;
}

void twc_suspend(twc_worker *worker, twc_message *message, twc_hindrance hindrance)
{
    twc_suspension suspension = {.hindrance = hindrance};
    set_aside(&suspension, message);
    TWC_APPEND(worker->suspensions) = suspension;
    twc_lp_of(message)->flags |= TWC_LP_SUSPENDED;
    twc_cut_plan(twc_lp_of(message));
    worker->counters.suspensions++;
}

bool twc_park(twc_worker *worker, twc_message *message)
{
    twc_suspension *suspension = suspension_of(worker, twc_lp_of(message));
    if (twc_comes_before(message, suspension->parked.items[0])) {
        twc_resume(worker, twc_lp_of(message));
        return false;
    }
    set_aside(suspension, message);
    return true;
}

void twc_resume(twc_worker *worker, twc_lp *lp)
{
    twc_suspension *suspension = suspension_of(worker, lp);
    for (size_t i = 0; i < suspension->parked.count; i++) {
        twc_set_status(suspension->parked.items[i], TWC_PENDING);
        twc_queue_push(&worker->queue, twc_entry_of(suspension->parked.items[i]));
    }
    free((void *)suspension->parked.items);
    *suspension = worker->suspensions.items[--worker->suspensions.count];
    lp->flags &= (uint8_t)~TWC_LP_SUSPENDED;
}

const twc_suspension *twc_earliest_suspension(const twc_worker *worker)
{
    const twc_suspension *earliest = NULL;
    for (size_t i = 0; i < worker->suspensions.count; i++) {
        const twc_suspension *suspension = &worker->suspensions.items[i];
        if (!earliest || twc_comes_before(suspension->parked.items[0], earliest->parked.items[0]))
            earliest = suspension;
    }
    return earliest;
}
