/* The table of strategies and the defaults of their parameters. */
#include "state/strategy.h"

#include <string.h>

#include "state/strategies.h"

twc_policy_settings twc_policy = {
    .interval = 16,
    .max_interval = 64,
    .period = 200,
    .tolerance = 0.05,
    .max_distance = 30,
    .warm_up = 200,
    .history = 500,
};

const twc_strategy *const twc_strategies[] = {
    &twc_copy_strategy,
    &twc_periodic_strategy,
    &twc_ronngren_strategy,
    &twc_fleischmann_strategy,
    &twc_predictive_strategy,
    &twc_probabilistic_strategy,
    &twc_cost_model_strategy,
    &twc_incremental_strategy,
    &twc_reverse_strategy,
    &twc_auto_strategy,
    NULL,
};

const twc_strategy *twc_find_strategy(const char *name)
{
    for (const twc_strategy *const *row = twc_strategies; *row; row++)
        if (strcmp((*row)->name, name) == 0)
            return *row;
    return NULL;
}
