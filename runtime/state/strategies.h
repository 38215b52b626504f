/* The rows of twc_strategies. Each is defined in the file of its name. */
#ifndef TWC_STATE_STRATEGIES_H
#define TWC_STATE_STRATEGIES_H

#include "state/strategy.h"

extern const twc_strategy twc_copy_strategy;
extern const twc_strategy twc_periodic_strategy;
extern const twc_strategy twc_ronngren_strategy;
extern const twc_strategy twc_fleischmann_strategy;
extern const twc_strategy twc_predictive_strategy;
extern const twc_strategy twc_probabilistic_strategy;
extern const twc_strategy twc_cost_model_strategy;
extern const twc_strategy twc_incremental_strategy;
extern const twc_strategy twc_reverse_strategy;
extern const twc_strategy twc_auto_strategy;

#endif
