/* An estimate is the mean of its first samples and then a moving average. Two things would spoil
 * it: the first sample meets cold caches and fresh pages, and any sample may include a time slice
 * that the thread spent descheduled, a million times the cost of a small event. */
#include "state/costs.h"

#include <math.h>

enum {
    SETTLED_SAMPLES = 8, /* also the inverse of a later sample's weight */
    OUTLIER_FACTOR = 16,
    PLANS_PER_SAMPLE = 31, /* prime, so that it does not keep step with a model's own cycle */
    CLOCK_IS_NEGLIGIBLE_NS = 5000,
};

void twc_estimate_add(twc_estimate *estimate, double ns)
{
    /* A sample can come out as zero or less once the clock's own cost is taken off. */
    double sample = fmax(ns, 1);
    double old = estimate->ns;
    if (estimate->samples < SETTLED_SAMPLES)
        estimate->samples++;
    if (estimate->samples == 1)
        estimate->ns = (float)sample;
    else if (estimate->samples == 2)
        estimate->ns = (float)fmin(sample, old);
    else
        estimate->ns =
            (float)(old + (fmin(sample, OUTLIER_FACTOR * old) - old) / estimate->samples);
}

bool twc_estimate_is_settled(const twc_estimate *estimate)
{
    return estimate->samples >= SETTLED_SAMPLES;
}

bool twc_costs_want_sample(twc_costs *costs, twc_saving saving)
{
    float cost = costs->event.ns;
    if (saving == TWC_SAVE_CHECKPOINT) {
        if (!twc_estimate_is_settled(&costs->checkpoint))
            return true;
        cost += costs->checkpoint.ns;
    }
    return cost >= CLOCK_IS_NEGLIGIBLE_NS || ++costs->plans % PLANS_PER_SAMPLE == 0;
}

void twc_costs_add(twc_costs *costs, const twc_sample *sample)
{
    if (sample->saving == TWC_SAVE_CHECKPOINT)
        twc_estimate_add(&costs->checkpoint, sample->checkpoint_ns);
    twc_estimate_add(&costs->event, sample->event_ns);
}
