/* auto: each LP chooses between reverse code, the log and sparse checkpoints from what it measures.
 *
 * Every plan starts with one measured event, a probe. While an LP's probes save little, checkpoints
 * cannot win and the times differ by less than their noise, so the bytes decide: reverse code if it
 * mostly inverts, and otherwise the log, which saves a value faster than the tape does. An LP that
 * saves much times all three in turn and follows the cheapest, counting what rollbacks add to each.
 * Events differ more than ways of saving do, so a measured overhead is believed only as far as the
 * bytes logged explain it. */
#include "state/strategies.h"

#include <math.h>

enum {
    LIGHT_BYTES = 256,
    LIGHT_SPAN = 255,
    FIRST_PROBES = 32, /* per type and thread, before any long span */
    MAX_INTERVAL = 64,
    SAMPLES_TO_SETTLE = 3,
    PLANS_PER_TRIAL = 8
};

/* Nanoseconds per byte: the most that logging can take, and what these usually take. Forward code
 * logs too, though it keeps only its tape. */
static const double most_log_ns = 0.6, log_ns = 0.14, forward_log_ns = 0.09, tape_ns = 0.25;
static const double undo_ns = 0.1, copy_ns = 0.03;
/* A checkpoint also pushes as much out of the cache, which slows the events after it. */
static const double checkpoint_aftermath = 2;

typedef struct {
    float value;
    uint8_t samples;
} average;

typedef struct {
    average event_ns[TWC_SAVING_COUNT]; /* the slot of TWC_SAVE_NOTHING is unused */
    average checkpoint_ns, log_bytes, tape_bytes;
    float executed, rollbacks, undone; /* all fading together */
    uint32_t plans;
} lp_memory;

typedef struct {
    uint64_t probes;
    average light_bytes[TWC_SAVING_COUNT];
    bool has_heavy_lps; /* until then no LP's own memory is touched, which a million LPs would feel
                         */
} type_memory;

/* The first samples meet cold caches, so the least of them stands. A later one counts for little.
 */
static void add_time(average *mean, double ns)
{
    if (mean->samples < SAMPLES_TO_SETTLE)
        mean->value = (float)(mean->samples++ ? fmin(mean->value, ns) : ns);
    else
        mean->value += (float)(fmin(ns, 3.0 * mean->value) - mean->value) / 8;
}

/* The mean is over about the last `span` samples. */
static void add_bytes(average *mean, size_t bytes, int span)
{
    mean->samples += mean->samples < span;
    mean->value += ((float)bytes - mean->value) / (float)mean->samples;
}

static void measured(void *memory, const twc_sample *sample)
{
    type_memory *type = sample->shared;
    lp_memory *lp = memory;
    type->probes++;
    if (sample->saved_bytes <= LIGHT_BYTES)
        add_bytes(&type->light_bytes[sample->saving], sample->saved_bytes, FIRST_PROBES);
    else if (sample->saving == TWC_SAVE_LOG)
        type->has_heavy_lps = true;
    if (!type->has_heavy_lps)
        return;
    twc_saving saving = sample->saving == TWC_SAVE_NOTHING ? TWC_SAVE_CHECKPOINT : sample->saving;
    add_time(&lp->event_ns[saving], sample->event_ns);
    if (sample->saving == TWC_SAVE_CHECKPOINT)
        add_time(&lp->checkpoint_ns, sample->checkpoint_ns);
    else if (sample->saving != TWC_SAVE_NOTHING)
        add_bytes(saving == TWC_SAVE_LOG ? &lp->log_bytes : &lp->tape_bytes, sample->saved_bytes,
                  4);
}

static void rolled_back(void *memory, const twc_recovery *recovery)
{
    lp_memory *lp = memory;
    lp->rollbacks++;
    lp->undone += (float)recovery->undone;
}

static double clamp(double value, double least, double most)
{
    return fmax(least, fmin(value, most));
}

/* What `saving` adds to an event, now and when it is undone. */
static double overhead_ns(const lp_memory *lp, twc_saving saving)
{
    double logged = lp->log_bytes.value;
    double usual = saving == TWC_SAVE_LOG
                       ? log_ns * logged
                       : forward_log_ns * logged + tape_ns * lp->tape_bytes.value;
    double plain = lp->event_ns[TWC_SAVE_CHECKPOINT].value, most = most_log_ns * logged;
    double seen = clamp(lp->event_ns[saving].value - plain, 0, most);
    double trust = plain > 0 ? usual / (usual + plain) : 0;
    return trust * seen + (1 - trust) * usual + undo_ns * logged * lp->undone / (lp->executed + 1);
}

static twc_plan choose(const lp_memory *lp, const twc_outlook *outlook, bool checkpoints_may_pay)
{
    twc_plan best = {TWC_SAVE_LOG, MAX_INTERVAL, false};
    double least = overhead_ns(lp, TWC_SAVE_LOG);
    if (outlook->can_reverse && overhead_ns(lp, TWC_SAVE_REVERSE) <= least) {
        best.saving = TWC_SAVE_REVERSE;
        least = overhead_ns(lp, TWC_SAVE_REVERSE);
    }
    if (!checkpoints_may_pay)
        return best;
    double save = checkpoint_aftermath * lp->checkpoint_ns.value,
           event = lp->event_ns[TWC_SAVE_CHECKPOINT].value;
    double risk = (lp->rollbacks + 0.25) / (lp->executed + 1);
    double interval = clamp(ceil(sqrt(2 * save / (risk * event))), 1, MAX_INTERVAL);
    if (save / interval + risk * (save + event * (interval - 1) / 2) < least)
        best = (twc_plan){TWC_SAVE_CHECKPOINT, (uint16_t)interval, false};
    return best;
}

static twc_plan plan_heavy(lp_memory *lp, const twc_outlook *outlook)
{
    /* A state too large to pay even at the longest interval is never copied to find out. */
    bool checkpoints_may_pay =
        copy_ns * (double)outlook->state_bytes / MAX_INTERVAL <
        fmin(lp->event_ns[TWC_SAVE_LOG].value, log_ns * lp->log_bytes.value) / checkpoint_aftermath;
    uint32_t turn = lp->plans++ % (TWC_SAVING_COUNT * PLANS_PER_TRIAL);
    for (twc_saving saving = TWC_SAVE_CHECKPOINT; saving < TWC_SAVING_COUNT; saving++) {
        bool possible = saving == TWC_SAVE_CHECKPOINT
                            ? checkpoints_may_pay
                            : saving == TWC_SAVE_LOG || outlook->can_reverse;
        if (possible &&
            (lp->event_ns[saving].samples < SAMPLES_TO_SETTLE || turn == saving * PLANS_PER_TRIAL))
            return (twc_plan){saving, 1, true};
    }
    twc_plan plan = choose(lp, outlook, checkpoints_may_pay);
    plan.timed = turn % 4 == 0;
    if (plan.saving == TWC_SAVE_CHECKPOINT && outlook->since_checkpoint &&
        outlook->since_checkpoint < plan.span)
        return (twc_plan){TWC_SAVE_NOTHING, (uint16_t)(plan.span - outlook->since_checkpoint),
                          false};
    return plan;
}

static twc_plan plan(void *memory, const twc_outlook *outlook)
{
    const type_memory *type = outlook->shared;
    lp_memory *lp = memory;
    bool known = type->probes >= FIRST_PROBES;
    if (type->has_heavy_lps) {
        float fade = lp->executed > 1024 ? 0.75F : 1;
        lp->executed = fade * lp->executed + (float)outlook->executed;
        lp->rollbacks *= fade;
        lp->undone *= fade;
        if (lp->log_bytes.value > LIGHT_BYTES)
            return plan_heavy(lp, outlook);
        known = lp->log_bytes.samples >= SAMPLES_TO_SETTLE;
    }
    bool is_probe = !known || outlook->executed > 1;
    bool reverses = is_probe ? type->probes % 3 == 2
                             : 4 * type->light_bytes[TWC_SAVE_REVERSE].value <
                                   type->light_bytes[TWC_SAVE_LOG].value;
    return (twc_plan){reverses && outlook->can_reverse ? TWC_SAVE_REVERSE : TWC_SAVE_LOG,
                      is_probe ? 1 : LIGHT_SPAN, is_probe};
}

const twc_strategy twc_auto_strategy = {
    .name = "auto",
    .summary = "each LP chooses between checkpoints, the log and reverse code",
    .lp_size = sizeof(lp_memory),
    .shared_size = sizeof(type_memory),
    .plan = plan,
    .measured = measured,
    .rolled_back = rolled_back,
};
