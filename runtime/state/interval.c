/* A plan covers a whole interval, so the kernel consults these policies once per checkpoint. */
#include "state/interval.h"

#include <math.h>

static double longest_interval(void)
{
    return fmin((double)twc_policy.max_interval, UINT16_MAX);
}

static uint16_t as_span(long events)
{
    return events < 1 ? 1 : events > UINT16_MAX ? UINT16_MAX : (uint16_t)events;
}

twc_plan twc_plan_interval(long interval, const twc_outlook *outlook)
{
    long since = outlook->since_checkpoint;
    if (since == 0 || since >= interval)
        return (twc_plan){.saving = TWC_SAVE_CHECKPOINT, .span = as_span(interval)};
    return (twc_plan){.saving = TWC_SAVE_NOTHING, .span = as_span(interval - since)};
}

bool twc_interval_observe(twc_interval *lp, const twc_outlook *outlook)
{
    lp->period.executed += outlook->executed;
    return lp->period.executed > 0 && lp->period.executed >= twc_policy.period;
}

void twc_interval_set(twc_interval *lp, double interval)
{
    lp->interval = as_span((long)fmin(interval, longest_interval()));
    lp->period = (twc_period){0};
}

twc_plan twc_interval_plan(twc_interval *lp, const twc_outlook *outlook)
{
    twc_plan plan = twc_plan_interval(lp->interval, outlook);
    lp->period.checkpoints += plan.saving == TWC_SAVE_CHECKPOINT;
    plan.timed = twc_costs_want_sample(&lp->costs, plan.saving);
    return plan;
}

long twc_interval_optimum(const twc_interval *lp, double saving_ns, double rollback_rate)
{
    double coasting_ns = rollback_rate * lp->costs.event.ns;
    if (coasting_ns <= 0)
        return (long)longest_interval();
    return (long)fmin(ceil(sqrt(2 * saving_ns / coasting_ns)), longest_interval());
}

void twc_interval_measured(void *memory, const twc_sample *sample)
{
    twc_interval *lp = memory;
    twc_costs_add(&lp->costs, sample);
}

void twc_interval_rolled_back(void *memory, const twc_recovery *recovery)
{
    twc_interval *lp = memory;
    lp->period.rollbacks++;
    lp->period.undone += recovery->undone;
    lp->period.coasted += recovery->coasted;
}
