/* P(S), the probability that a rollback will restore a state S, for the policies that place each
 * checkpoint singly. The longer the step in simulated time from S to the next event, the more room
 * there is for a straggler, so rollbacks are counted in buckets by the length of that step. */
#ifndef TWC_STATE_RISK_H
#define TWC_STATE_RISK_H

#include "state/strategy.h"

/* Each is one mean step wide, and the last is open. They are few because a bucket's rollbacks are
 * divided by all events: more would shrink every estimate, and those for long steps most. */
enum { TWC_RISK_BUCKETS = 3 };

typedef struct {
    uint32_t rollbacks[TWC_RISK_BUCKETS];
    uint32_t executed;
} twc_risk_window;

/* The first member of a policy's memory. */
typedef struct {
    twc_risk_window current, previous;
    double mean_step;
    uint64_t plans;
} twc_risk;

/* Counts the coming event, and returns P(S) for the state before it. Call once for each plan. */
double twc_risk_assess(twc_risk *risk, const twc_outlook *outlook);
/* Whether S must be saved whatever its risk: during --policy-warm-up, and at --max-distance. */
bool twc_risk_must_save(const twc_risk *risk, const twc_outlook *outlook);

/* A twc_strategy's callback, for memory that starts with a twc_risk. */
void twc_risk_rolled_back(void *memory, const twc_recovery *recovery);

#endif
