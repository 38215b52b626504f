/* How an LP's events are made undoable. The kernel asks a strategy for a plan, follows it for a
 * span of events, and reports what things cost. Each LP has its own strategy memory and decides for
 * itself; only the thread that runs the LP touches it. Times are in nanoseconds. */
#ifndef TWC_STATE_STRATEGY_H
#define TWC_STATE_STRATEGY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
    TWC_SAVE_NOTHING,    /* rebuilt by coasting forward from an earlier checkpoint */
    TWC_SAVE_CHECKPOINT, /* a snapshot before the span's first event, and nothing for the rest */
    TWC_SAVE_LOG,
    TWC_SAVE_REVERSE,
    TWC_SAVING_COUNT
} twc_saving;

/* The policies' parameters, each a flag of the same name. */
typedef struct {
    long interval;     /* periodic: events between checkpoints */
    long max_interval; /* ronngren, fleischmann, predictive: xmax */
    long period;       /* ronngren, fleischmann, predictive: events in an observation period */
    double tolerance;  /* fleischmann: the relative rise in cost that counts as significant */
    long max_distance; /* probabilistic, cost-model: most events between checkpoints */
    long warm_up;      /* probabilistic, cost-model: events at the start that are all saved */
    long history;      /* probabilistic, cost-model: events over which P(S) is estimated */
} twc_policy_settings;

extern twc_policy_settings twc_policy;

/* What the kernel knows before an event. */
typedef struct {
    uint32_t lp;
    uint32_t executed; /* events run since the last plan; coasted ones do not count */
    uint32_t
        since_checkpoint; /* events since the latest checkpoint; 0 if there is none to coast from */
    int event_type;
    double step;        /* simulated time from the LP's clock to the event */
    double discard_ns;  /* time to discard a checkpoint */
    size_t state_bytes; /* the state and the heap */
    bool can_reverse;
    void *shared; /* zeroed memory common to this thread's LPs of this type */
} twc_outlook;

/* The kernel checkpoints when told to save nothing with no checkpoint to coast from. It asks again
 * early after a rollback that coasted, or when memory is short. */
typedef struct {
    twc_saving saving;
    uint16_t span; /* events that the plan covers, at least 1 */
    bool timed;    /* measure the first of them */
} twc_plan;

typedef struct {
    twc_saving saving;
    int event_type;
    double checkpoint_ns; /* 0 unless a checkpoint was taken */
    double event_ns;      /* the handler, with any logging */
    size_t saved_bytes;
    void *shared;
} twc_sample;

typedef struct {
    uint32_t undone;
    uint32_t coasted;
    double step; /* simulated time from the restored state to the first undone event */
} twc_recovery;

typedef struct {
    const char *name;
    const char *summary;
    size_t lp_size;     /* of the zeroed, max-aligned memory passed as `memory` */
    size_t shared_size; /* of twc_outlook's `shared` */
    twc_plan (*plan)(void *memory, const twc_outlook *outlook);
    void (*measured)(void *memory, const twc_sample *sample);        /* optional */
    void (*rolled_back)(void *memory, const twc_recovery *recovery); /* optional */
} twc_strategy;

/* Ends with a null. */
extern const twc_strategy *const twc_strategies[];

/* Null for an unknown name. */
const twc_strategy *twc_find_strategy(const char *name);

#endif
