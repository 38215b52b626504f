/* Running estimates of what an LP's checkpoints and events cost. Reading the clock costs as much
 * as a small event, so only some plans are timed. */
#ifndef TWC_STATE_COSTS_H
#define TWC_STATE_COSTS_H

#include "state/strategy.h"

typedef struct {
    float ns; /* 0 until the first sample, then at least 1 */
    uint32_t samples;
} twc_estimate;

typedef struct {
    twc_estimate checkpoint; /* ds */
    twc_estimate event;      /* dc */
    uint32_t plans;
} twc_costs;

void twc_estimate_add(twc_estimate *estimate, double ns);
/* Whether the estimate has had the samples that it takes to settle. */
bool twc_estimate_is_settled(const twc_estimate *estimate);

/* Call once for each plan. */
bool twc_costs_want_sample(twc_costs *costs, twc_saving saving);
void twc_costs_add(twc_costs *costs, const twc_sample *sample);

#endif
