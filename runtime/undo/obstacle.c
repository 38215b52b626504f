/* Reports obstacles to the host. */
#include "undo/obstacle.h"

#include <stdio.h>
#include <stdlib.h>

size_t twc_speculation_limit = (size_t)256 << 20;

void twc_meet_obstacle(twc_obstacle obstacle, const char *site, const char *detail)
{
    if (twc_thread.lp && twc_thread.obstacle)
        twc_thread.obstacle(obstacle, site, detail);
}

void twc_give_up(twc_obstacle obstacle, const char *detail)
{
    twc_meet_obstacle(obstacle, twc_call_site(), detail);
    fprintf(stderr, "twcc: %s\n", detail);
    abort();
}

void twc_irreversible(const char *site, const char *reason)
{
    twc_meet_obstacle(TWC_IRREVERSIBLE, site, reason);
}
