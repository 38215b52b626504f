/* The handler's only writes are here, so this file must be rewritten for a run to come out right.
 */
#include "ring.h"

void record_visit(tally *counts, unsigned long sender)
{
    counts->visits++;
    counts->digest = counts->digest * 31 + sender;
}
