/* Periodic state saving: a checkpoint every --interval events. */
#include "state/interval.h"
#include "state/strategies.h"

static twc_plan plan(void *memory, const twc_outlook *outlook)
{
    (void)memory;
    return twc_plan_interval(twc_policy.interval, outlook);
}

const twc_strategy twc_periodic_strategy = {
    .name = "periodic",
    .summary = "a checkpoint every --interval events",
    .plan = plan,
};
