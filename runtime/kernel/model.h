/* The model: its LPs and their types. */
#ifndef TWC_KERNEL_MODEL_H
#define TWC_KERNEL_MODEL_H

#include "twcc.h"
#include "undo/thread.h"

#include <stdalign.h>

typedef void (*twc_handler)(void *state, const twc_event *event);

typedef void (*twc_visitor)(void *state, twc_id self);

typedef struct {
    twc_lp_type type;
    twc_handler event[TWC_VARIANT_COUNT];
    twc_visitor watched_init, watched_finish;
} twc_kind;

enum { TWC_LP_SUSPENDED = 1, TWC_LP_VOTED = 2 };

/* One cache line. */
typedef struct {
    alignas(64) twc_lp_context context;
    double clock;            /* the time of its latest event */
    struct twc_record *last; /* that event's record, while it is needed */
    void *state;
    uint64_t sends;
    uint16_t span;             /* events left of the strategy's latest plan */
    uint16_t since_checkpoint; /* 0 if there is no checkpoint to coast from */
    uint16_t kind;
    uint8_t saving; /* a twc_saving, for the next event */
    uint8_t flags;
} twc_lp;

/* How closely handlers have to be watched. It only ever rises. */
typedef enum {
    TWC_WATCH_NOTHING,
    TWC_WATCH_FOREIGN,
    TWC_WATCH_EVERYTHING /* LPs can reach each other's memory */
} twc_watch_level;

typedef struct {
    twc_lp *lps;
    twc_kind *kinds;
    uint32_t lp_count, kind_count;
    uint32_t first_local, end_local; /* the LPs that this process holds */
    double end;
    twc_watch_level watch;
    bool ends_by_vote; /* the run ends once every LP has called twc_vote */
} twc_model_description;

extern twc_model_description twc_model;

/* Gives this process's LPs their state. No LP may be added afterwards. */
void twc_model_build(void);

/* A type with a handler that twcc did not rewrite, or null. */
const twc_kind *twc_kind_not_rewritten(void);

static inline const twc_kind *twc_kind_of(const twc_lp *lp)
{
    return &twc_model.kinds[lp->kind];
}

static inline const char *twc_kind_name(const twc_kind *kind)
{
    return kind->type.name ? kind->type.name : "unnamed";
}

#endif
