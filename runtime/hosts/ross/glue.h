/* Hosts the undo layer under ROSS.
 *
 * Just before tw_run, each LP type that is to be undone by twcc gets this glue's handlers. The
 * forward one runs the model's logged clone and keeps what it logged and held in its KP's history;
 * the reverse one undoes the newest record there, and the commit one retires the oldest. LP states
 * are put in owned memory. A ROSS process has one thread, so nothing here locks. */
#ifndef TWC_HOSTS_ROSS_GLUE_H
#define TWC_HOSTS_ROSS_GLUE_H

#include "hosts/ross/history.h"
#include "twcc_ross.h"
#include "undo/logging_host.h"

/* How closely events are followed. It only ever rises. */
typedef enum {
    TWC_LOGGING,          /* no event has touched foreign memory that LPs could share */
    TWC_WATCHING_GLOBALS, /* one has */
    TWC_WATCHING_ALL      /* LPs can reach each other's states or heaps */
} twc_vigilance;

typedef struct twc_glued_type {
    struct twc_glued_type *next;
    void *model_table;    /* the tw_lptype that the model's LPs pointed to */
    twc_ross_type model;  /* what it held */
    twc_ross_type *table; /* the one that they now point to: the same, unless that is read-only */
    twc_ross_handler logged, watched;
    twc_ross_handler audited; /* the watched clone of the model's reverse handler, or null */
} twc_glued_type;

typedef struct twc_glued_lp {
    twc_lp_context context;
    twc_word position;        /* of context.stream before the running event */
    twc_ross_handler handler; /* the plain or the logged one */
    twc_ross_handler commit;
    twc_deque *history;    /* its KP's */
    unsigned long *stream; /* the first of ROSS's, which starts with its count of draws */
    const twc_glued_type *type;
    twc_deque freed; /* blocks that its commit handler freed, for its next event to free */
    twc_ross_lp_fields fields;
} twc_glued_lp;

typedef struct {
    twc_ross_engine engine;
    twc_glued_lp **lps; /* by local id; null for one that twcc leaves alone */
    bool needs_care;    /* the next event cannot take the usual path */
    bool handles_commits;
    twc_vigilance vigilance, wanted_vigilance;
    twc_deque outgoing; /* addresses of the events that the running one fills in */
    twc_deque actions;  /* its twc_undo_actions */
} twc_glue_state;

extern twc_glue_state twc_glue;

static inline twc_glued_lp *twc_glued(const void *engine_lp)
{
    return twc_glue.lps[*(const uint64_t *)engine_lp];
}

static inline twc_glued_lp *twc_running_lp(void)
{
    return (twc_glued_lp *)twc_thread.lp;
}

static inline void *twc_running_message(void)
{
    return *(char *const *)twc_glue.engine.current_event + twc_glue.engine.event_size;
}

static inline const void *twc_event_of(const void *message)
{
    return (const char *)message - twc_glue.engine.event_size;
}

/* --- setup.c --- */

/* ROSS calls the model's commit handlers directly until there is a record to retire. */
void twc_take_over_commits(void);

/* --- event.c --- */

void twc_glue_forward(void *state, void *bits, void *message, void *engine_lp);
void twc_glue_forward_plainly(void *state, void *bits, void *message, void *engine_lp);
void twc_glue_reverse(void *state, void *bits, void *message, void *engine_lp);
void twc_raise_vigilance(twc_vigilance wanted);
/* Raises the vigilance if the outgoing events take a pointer to another LP, and forgets them. */
void twc_check_outgoing(const twc_glued_lp *lp);
void twc_queue_free(twc_glued_lp *lp, void *block);

/* --- commit.c --- */

void twc_glue_commit(void *state, void *bits, void *message, void *engine_lp);
void twc_glue_free_later(void *block);

/* --- calls.c --- */

twc_foreign_kind twc_glue_kind_of(uintptr_t address);

/* --- audit.c --- */

void twc_audit_write(void *address, size_t size, const char *site);
void twc_audit_free(const void *block, size_t size);
/* Call in place of the forward handler. It leaves the state and the log as that would. */
void twc_audit_event(const twc_glued_lp *lp, void *state, uint32_t *bits, void *message,
                     void *engine_lp);

/* --- report.c --- */

void twc_glue_obstacle(twc_obstacle obstacle, const char *site, const char *detail);
/* Whether this is the first time that it is asked about this site. */
bool twc_is_new_site(const char *site);
_Noreturn void twc_glue_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
