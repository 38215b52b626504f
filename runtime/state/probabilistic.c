/* Quaglia's probabilistic checkpointing: a state is saved with the probability that a rollback
 * will restore it. It needs no costs, so it never reads the clock. */
#include "state/risk.h"
#include "state/strategies.h"

/* A hash of the LP and its plan count. The LP's own random stream belongs to the model. */
static double draw(const twc_risk *risk, uint32_t lp)
{
    uint64_t bits = (risk->plans + ((uint64_t)lp << 32)) * 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 32)) * 0xd6e8feb86659fd93U;
    bits = (bits ^ (bits >> 32)) * 0xd6e8feb86659fd93U;
    return (double)(bits >> 11) * 0x1p-53;
}

static twc_plan plan(void *memory, const twc_outlook *outlook)
{
    twc_risk *risk = memory;
    double probability = twc_risk_assess(risk, outlook);
    bool save = twc_risk_must_save(risk, outlook) || draw(risk, outlook->lp) < probability;
    return (twc_plan){.saving = save ? TWC_SAVE_CHECKPOINT : TWC_SAVE_NOTHING, .span = 1};
}

const twc_strategy twc_probabilistic_strategy = {
    .name = "probabilistic",
    .summary = "save a state with the probability that it will be restored",
    .lp_size = sizeof(twc_risk),
    .plan = plan,
    .rolled_back = twc_risk_rolled_back,
};
