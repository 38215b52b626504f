/* Quaglia's cost model. Saved, a state S costs ds + P(S) ds; unsaved, it costs P(S) (ds + G), G
 * being the run time of the events since the last checkpoint. So S is saved when P(S) G >= ds.
 * Run times are kept by event type and pooled among a thread's LPs of one type, which keeps the
 * table out of each LP's memory and fills it from few samples. */
#include "state/costs.h"
#include "state/risk.h"
#include "state/strategies.h"

enum { TYPE_SLOTS = 64 }; /* event types that are equal modulo this share an estimate */

typedef struct {
    twc_estimate by_type[TYPE_SLOTS];
} event_costs;

typedef struct {
    twc_risk risk;
    twc_costs costs;
    float coasting_ns;        /* G */
    uint32_t coasting_events; /* that G covers */
} cost_model;

static twc_estimate *cost_of_type(event_costs *shared, int type)
{
    return &shared->by_type[(unsigned)type % TYPE_SLOTS];
}

static twc_plan plan(void *memory, const twc_outlook *outlook)
{
    cost_model *lp = memory;
    double probability = twc_risk_assess(&lp->risk, outlook);
    /* After a rollback the types of the remaining events are not known, only their number. */
    if (lp->coasting_events != outlook->since_checkpoint) {
        lp->coasting_events = outlook->since_checkpoint;
        lp->coasting_ns = (float)lp->coasting_events * lp->costs.event.ns;
    }

    twc_plan next = {.saving = TWC_SAVE_NOTHING, .span = 1};
    if (twc_risk_must_save(&lp->risk, outlook) ||
        probability * lp->coasting_ns >= lp->costs.checkpoint.ns) {
        next.saving = TWC_SAVE_CHECKPOINT;
        lp->coasting_ns = 0;
        lp->coasting_events = 0;
    }

    const twc_estimate *event = cost_of_type(outlook->shared, outlook->event_type);
    lp->coasting_ns += event->ns;
    lp->coasting_events++;
    next.timed = twc_costs_want_sample(&lp->costs, next.saving) || !twc_estimate_is_settled(event);
    return next;
}

static void measured(void *memory, const twc_sample *sample)
{
    cost_model *lp = memory;
    twc_costs_add(&lp->costs, sample);
    twc_estimate_add(cost_of_type(sample->shared, sample->event_type), sample->event_ns);
}

const twc_strategy twc_cost_model_strategy = {
    .name = "cost-model",
    .summary = "save a state when its expected coasting time exceeds the time to save it",
    .lp_size = sizeof(cost_model),
    .shared_size = sizeof(event_costs),
    .plan = plan,
    .measured = measured,
    .rolled_back = twc_risk_rolled_back,
};
