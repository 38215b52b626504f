/* Auriche, Quaglia and Ciciani's predictive interval:
 *     x = ceil(sqrt(2 (ds + p2 dd) / (p1 dc))),
 * where p1 (rollbacks per event) and p2 (undone events per event) are extrapolated to the coming
 * period from the last three to five. An impossible prediction leaves the interval as it is. */
#include <math.h>
#include <string.h>

#include "state/interval.h"
#include "state/strategies.h"

enum { FIRST_INTERVAL = 5, FEWEST_PERIODS = 3, MOST_PERIODS = 5 };

/* Rates are stored as floats, and extrapolation multiplies their rounding error by up to 31. */
static const double ROUNDING_ERROR = 2e-6;

typedef struct {
    twc_interval base;
    float rollback_rates[MOST_PERIODS]; /* p1, newest first */
    float undone_rates[MOST_PERIODS];   /* p2 */
    uint8_t periods;
} predictor;

static void remember(float rates[MOST_PERIODS], uint32_t count, uint32_t executed)
{
    memmove(rates + 1, rates, (MOST_PERIODS - 1) * sizeof *rates);
    rates[0] = (float)count / (float)executed;
}

/* At equally spaced points, Lagrange's weights are binomial coefficients of alternating sign. */
static double extrapolate(const float *rates, int count)
{
    double next = 0;
    double weight = count;
    for (int age = 1; age <= count; age++) {
        next += weight * rates[age - 1];
        weight = -weight * (count - age) / (age + 1);
    }
    return fabs(next) < ROUNDING_ERROR ? 0 : next;
}

static long next_interval(const predictor *lp, double discard_ns)
{
    if (lp->periods < FEWEST_PERIODS)
        return lp->base.interval;
    double p1 = extrapolate(lp->rollback_rates, lp->periods);
    double p2 = extrapolate(lp->undone_rates, lp->periods);
    if (p1 < 0 || p1 > 1 || p2 < 0 || p2 >= 1)
        return lp->base.interval;
    return twc_interval_optimum(&lp->base, lp->base.costs.checkpoint.ns + p2 * discard_ns, p1);
}

static void adapt(predictor *lp, double discard_ns)
{
    const twc_period *period = &lp->base.period;
    remember(lp->rollback_rates, period->rollbacks, period->executed);
    remember(lp->undone_rates, period->undone, period->executed);
    if (lp->periods < MOST_PERIODS)
        lp->periods++;
    twc_interval_set(&lp->base, (double)next_interval(lp, discard_ns));
}

static twc_plan plan(void *memory, const twc_outlook *outlook)
{
    predictor *lp = memory;
    if (lp->base.interval == 0)
        twc_interval_set(&lp->base, FIRST_INTERVAL);
    if (twc_interval_observe(&lp->base, outlook))
        adapt(lp, outlook->discard_ns);
    return twc_interval_plan(&lp->base, outlook);
}

const twc_strategy twc_predictive_strategy = {
    .name = "predictive",
    .summary = "checkpoint interval from the extrapolated rollback rate",
    .lp_size = sizeof(predictor),
    .plan = plan,
    .measured = twc_interval_measured,
    .rolled_back = twc_interval_rolled_back,
};
