/* Incremental state saving: every event logs the old value of what it writes. */
#include "state/strategies.h"

static twc_plan plan(void *memory, const twc_outlook *outlook)
{
    (void)memory;
    (void)outlook;
    return (twc_plan){.saving = TWC_SAVE_LOG, .span = UINT16_MAX};
}

const twc_strategy twc_incremental_strategy = {
    .name = "incremental",
    .summary = "log the old value of each write",
    .plan = plan,
};
