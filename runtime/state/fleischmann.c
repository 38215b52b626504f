/* Fleischmann and Wilsey's hill climb. A period's cost is its saving time plus its coasting time.
 * The interval starts at 1 and moves by one each period, upward at first, and turns round when the
 * cost rises by more than --policy-tolerance. */
#include "state/interval.h"
#include "state/strategies.h"

typedef struct {
    twc_interval base;
    twc_period previous;
    bool descending;
} climber;

/* Per event, because a period ends with a span and so its length varies. */
static double cost_of(const twc_period *period, const twc_costs *costs)
{
    double saving_ns = (double)period->checkpoints * costs->checkpoint.ns;
    double coasting_ns = (double)period->coasted * costs->event.ns;
    return (saving_ns + coasting_ns) / period->executed;
}

/* Both periods are priced with today's estimates, so that noise in those cannot turn the climb. */
static bool cost_rose(const climber *lp)
{
    const twc_costs *costs = &lp->base.costs;
    return lp->previous.executed > 0 &&
           cost_of(&lp->base.period, costs) >
               (1 + twc_policy.tolerance) * cost_of(&lp->previous, costs);
}

static void adapt(climber *lp)
{
    if (cost_rose(lp))
        lp->descending = !lp->descending;
    /* At 1 the cost is steady, so no rise would ever turn the climb upward again. */
    if (lp->base.interval == 1)
        lp->descending = false;
    lp->previous = lp->base.period;
    twc_interval_set(&lp->base, lp->base.interval + (lp->descending ? -1 : 1));
}

static twc_plan plan(void *memory, const twc_outlook *outlook)
{
    climber *lp = memory;
    if (lp->base.interval == 0)
        twc_interval_set(&lp->base, 1);
    if (twc_interval_observe(&lp->base, outlook))
        adapt(lp);
    return twc_interval_plan(&lp->base, outlook);
}

const twc_strategy twc_fleischmann_strategy = {
    .name = "fleischmann",
    .summary = "checkpoint interval by hill climbing on saving plus coasting time",
    .lp_size = sizeof(climber),
    .plan = plan,
    .measured = twc_interval_measured,
    .rolled_back = twc_interval_rolled_back,
};
