/* P(S) = rollbacks in the bucket of S / events executed, over the last --policy-history events. A
 * true sliding window would keep a record per event. Two windows in turn take 32 bytes instead: the
 * part of the previous one that is still in view counts in proportion. */
#include "state/risk.h"

static unsigned bucket_of(const twc_risk *risk, double step)
{
    double width = risk->mean_step;
    if (!(step > 0))
        return 0;
    if (!(step < (TWC_RISK_BUCKETS - 1) * width))
        return TWC_RISK_BUCKETS - 1;
    return (unsigned)(step / width);
}

static double probability(const twc_risk *risk, unsigned bucket)
{
    double rollbacks = risk->current.rollbacks[bucket];
    double events = risk->current.executed;
    if (risk->previous.executed > risk->current.executed) {
        double in_view = risk->previous.executed - risk->current.executed;
        rollbacks += risk->previous.rollbacks[bucket] * in_view / risk->previous.executed;
        events += in_view;
    }
    if (rollbacks == 0)
        return 0;
    return rollbacks < events ? rollbacks / events : 1;
}

/* The model's time scale is not known in advance and may drift, so the buckets follow it. */
static void follow_time_scale(twc_risk *risk, double step)
{
    uint64_t history = twc_policy.history > 1 ? (uint64_t)twc_policy.history : 1;
    risk->plans++;
    double weight = 1.0 / (double)(risk->plans < history ? risk->plans : history);
    risk->mean_step += (step - risk->mean_step) * weight;
}

double twc_risk_assess(twc_risk *risk, const twc_outlook *outlook)
{
    follow_time_scale(risk, outlook->step);
    risk->current.executed += outlook->executed;
    if (risk->current.executed >= twc_policy.history) {
        risk->previous = risk->current;
        risk->current = (twc_risk_window){0};
    }
    return probability(risk, bucket_of(risk, outlook->step));
}

bool twc_risk_must_save(const twc_risk *risk, const twc_outlook *outlook)
{
    return outlook->since_checkpoint == 0 || outlook->since_checkpoint >= twc_policy.max_distance ||
           (int64_t)risk->plans <= twc_policy.warm_up;
}

void twc_risk_rolled_back(void *memory, const twc_recovery *recovery)
{
    twc_risk *risk = memory;
    risk->current.rollbacks[bucket_of(risk, recovery->step)]++;
}
