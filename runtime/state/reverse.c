/* Reverse computation: events are undone by their generated inverse, or by the log where the
 * handler has none. */
#include "state/strategies.h"

static twc_plan plan(void *memory, const twc_outlook *outlook)
{
    (void)memory;
    return (twc_plan){.saving = outlook->can_reverse ? TWC_SAVE_REVERSE : TWC_SAVE_LOG,
                      .span = UINT16_MAX};
}

const twc_strategy twc_reverse_strategy = {
    .name = "reverse",
    .summary = "run generated inverse handlers",
    .plan = plan,
};
