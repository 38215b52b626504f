/* What the rewriter must know about a simulation engine: how a model hands it handlers, and what
 * its API functions do. There is one table for each engine. */
#ifndef TWCC_ANALYSIS_TARGET_H
#define TWCC_ANALYSIS_TARGET_H

#include <stdbool.h>

/* Where an object is known to lie. */
typedef enum {
    PLACE_UNKNOWN,
    PLACE_STATE,    /* the running LP's state, so owned */
    PLACE_STACK,    /* a local, or a temporary */
    PLACE_EVENT,    /* the engine's record of the event, which never changes */
    PLACE_PAYLOAD,  /* the event's data, which never changes */
    PLACE_CONSTANT, /* a const global or a string literal */
    PLACE_GLOBAL,
    PLACE_THREAD_LOCAL,
    PLACE_EXEMPT, /* errno, and what is marked TWC_IGNORE */
    PLACE_PENDING /* a parameter, until the first call to its function has been looked at */
} place;

typedef enum {
    SLOT_EVENT, /* runs speculatively */
    SLOT_INIT,  /* runs outside the events, plain or watched */
    SLOT_PLAIN  /* runs as it is, on committed state */
} slot_role;

enum { MOST_HANDLER_PARAMETERS = 6 };

/* A field of the engine's that holds a handler. */
typedef struct {
    const char *record, *field;
    slot_role role;
    int parameter_count;
    place parameters[MOST_HANDLER_PARAMETERS]; /* what the engine's pointer arguments point to */
} handler_slot;

typedef enum {
    API_QUERY,   /* has no effect, and gives the same answer when the event is undone */
    API_NEUTRAL, /* the engine undoes it, or there is nothing to undo */
    API_DRAW,    /* one step of the LP's random stream, which twc_undraw takes back */
    API_LOGS     /* logs whatever it changes */
} api_effect;

/* Arguments count from 1, and 0 means that there is none. */
typedef struct {
    const char *name;
    api_effect effect;
    int data_argument;   /* bytes that it reads, which it reports to the watcher */
    int type_argument;   /* the type of the event that it sends */
    int action_argument; /* a function that it calls at commit, as it is */
} api_function;

typedef struct {
    const handler_slot *slots; /* both lists end with a null name */
    const api_function *functions;
    const char *api_prefix;   /* other functions that start so, in system headers, are API_LOGS */
    const char *event_record; /* with the fields `type` and `data`; may be null */
    const char *setup_events; /* constants, as for is_one_of, under which nothing is speculative */
    const char *why_only_logged; /* null if the engine runs reverse code */
    /* Whether a write to foreign memory stops an event under `reverse`, so that reverse code finds
     * each global as forward code left it. */
    bool stops_at_foreign_write;
    bool lists_event_types;
    bool has_inline_api; /* the listed functions are the engine's even where their bodies show */
} target_table;

extern const target_table twcc_target, ross_target;

#endif
