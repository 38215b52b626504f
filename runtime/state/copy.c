/* Copy state saving: a checkpoint before every event, so a rollback never coasts. */
#include "state/strategies.h"

static twc_plan plan(void *memory, const twc_outlook *outlook)
{
    (void)memory;
    (void)outlook;
    return (twc_plan){.saving = TWC_SAVE_CHECKPOINT, .span = 1};
}

const twc_strategy twc_copy_strategy = {
    .name = "copy",
    .summary = "a checkpoint before every event",
    .plan = plan,
};
