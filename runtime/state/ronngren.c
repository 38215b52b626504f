/* Ronngren and Ayani's adaptive interval. After each observation period
 *     x = ceil(0.6 x + 0.4 min(xmin, xmax)),  xmin = ceil(sqrt(2 ds / (Pr dc))),
 * where Pr is that period's rollbacks per executed event. A burst of rollbacks ends a period early.
 */
#include "state/interval.h"
#include "state/strategies.h"

enum {
    FIRST_INTERVAL = 5,
    BURST_DIVISOR = 4, /* a burst is more rollbacks than this fraction of --policy-period */
};

static void adapt(twc_interval *lp)
{
    double rollback_rate = (double)lp->period.rollbacks / lp->period.executed;
    long optimum = twc_interval_optimum(lp, lp->costs.checkpoint.ns, rollback_rate);
    /* In integers, since rounding could lift an exact result to the next whole number. */
    long blend = (6L * lp->interval + 4 * optimum + 9) / 10;
    twc_interval_set(lp, (double)blend);
}

static bool had_burst(const twc_period *period)
{
    return period->executed > 0 && period->rollbacks > twc_policy.period / BURST_DIVISOR;
}

static twc_plan plan(void *memory, const twc_outlook *outlook)
{
    twc_interval *lp = memory;
    if (lp->interval == 0)
        twc_interval_set(lp, FIRST_INTERVAL);
    if (twc_interval_observe(lp, outlook) || had_burst(&lp->period))
        adapt(lp);
    return twc_interval_plan(lp, outlook);
}

const twc_strategy twc_ronngren_strategy = {
    .name = "ronngren",
    .summary = "checkpoint interval from the last period's rollback rate",
    .lp_size = sizeof(twc_interval),
    .plan = plan,
    .measured = twc_interval_measured,
    .rolled_back = twc_interval_rolled_back,
};
