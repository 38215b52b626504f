/* What the analysis finds out about a file: what each expression reads, writes and calls, where
 * pointers lead, and which variants of each function are needed. */
#ifndef TWCC_ANALYSIS_FACTS_H
#define TWCC_ANALYSIS_FACTS_H

#include "analysis/library.h"
#include "analysis/target.h"
#include "source/tree.h"
#include "twcc_undo.h"

typedef enum {
    CALL_HARMLESS,  /* called as it is */
    CALL_API,       /* the engine's; called as it is */
    CALL_DEFINED,   /* this file has its clones */
    CALL_EXTERNAL,  /* another file may have its clones */
    CALL_INDIRECT,  /* through a pointer */
    CALL_LIBRARY,   /* the runtime has a wrapper */
    CALL_ANNOTATED, /* marked TWC_WRITES */
    CALL_JUMP,      /* setjmp or longjmp, which are safe if the buffer is a handler's local */
    CALL_HAZARD
} call_kind;

typedef struct call_facts {
    call_kind kind;
    ast_symbol *callee; /* null if indirect */
    const api_function *api;
    const library_function *library;
    /* Why it cannot be undone; for CALL_EXTERNAL, in the case that twcc never saw the callee. */
    const char *hazard, *remedy;
} call_facts;

typedef struct variable_facts {
    ast_node *initialiser;
    bool is_parameter;
    bool is_modified; /* written after its declaration; for a global, by code that handlers reach */
    bool is_addressed; /* likewise */
    place points_to;
    struct local_plan *plan;
} variable_facts;

typedef struct function_facts {
    ast_symbol *symbol;
    ast_node *node, *body;
    GPtrArray *parameters; /* symbols */
    GPtrArray *callees;    /* function_facts, with repeats */
    GPtrArray *callers;
    GPtrArray *call_sites;    /* the direct calls to it */
    const handler_slot *slot; /* the most demanding one that names it */
    bool is_exported;         /* other files call its clones by name */
    bool is_address_taken;    /* other than to fill a slot */
    bool is_wanted[TWC_VARIANT_COUNT];
    /* From plain code; for TWC_FORWARD, from logged code; for TWC_REVERSE, from doing nothing. */
    bool differs[TWC_VARIANT_COUNT];
    bool is_repeatable, is_repeatability_known;
    struct function_plan *plan;
} function_facts;

typedef struct {
    ast_unit *unit;
    const target_table *target;
    GPtrArray *functions;        /* function_facts, in the file's order */
    GPtrArray *named;            /* every evaluated name of a function, and those in initialisers */
    GPtrArray *outside_handlers; /* symbols that fill an event slot but are defined elsewhere */
    GPtrArray *arrays;           /* to be freed */
    bool trusts_types;           /* objects of different types cannot overlap */
    bool assumes_events;         /* takes some pointer to be the engine's event by its type alone */
} analysis;

void analyse(analysis *facts, ast_unit *unit);
void free_analysis(analysis *facts);
GPtrArray *new_array(const analysis *facts);

static inline bool has_option(const ast_unit *unit, const char *option)
{
    return g_strv_contains(unit->job->compiler_options, option);
}

/* --- access.c --- */

void mark_accesses(analysis *facts, const function_facts *function);
variable_facts *variable_of(const analysis *facts, ast_symbol *symbol);
/* A local that keeps its first value. */
bool is_stable(const ast_symbol *symbol);
bool is_value_unused(const ast_node *expression);
/* The statement that a break, continue or return ends. */
ast_node *jump_target(const ast_node *jump);
/* Whether control never runs off the end of the statement. */
bool always_jumps(const ast_node *statement);

/* `target += amount` in one of its spellings. The amount is null for ++ and --. */
typedef struct {
    ast_node *target, *amount;
    char op; /* +, - or ^ */
} update;

bool match_update(const ast_unit *unit, const ast_node *node, update *found);
/* An addition or subtraction that the runtime can defer. */
bool match_sum(const ast_unit *unit, const ast_node *node, update *found);

/* --- calls.c --- */

const api_function *find_api_function(const analysis *facts, const ast_symbol *callee);
call_facts *classify_function(const analysis *facts, ast_symbol *callee);
void classify_call(const analysis *facts, ast_node *call);
/* The name of the function in a direct call, or null. */
ast_node *callee_name(const ast_node *call);
bool is_called(const ast_node *name);
static inline ast_node *call_argument(const ast_node *call, int number)
{
    return number > 0 ? child_at(call, number) : NULL;
}
static const char unreadable_remedy[] =
    "write it in a form that clang accepts too, or mark it TWC_IGNORE";
static inline const char *unreadable_hazard(const ast_unit *unit, const ast_symbol *function)
{
    return unit_format(unit, "twcc cannot parse '%s'", function->name);
}
bool is_harmless_asm(const ast_unit *unit, const ast_node *statement);
bool is_event_pointer(const analysis *facts, const ast_type *type);

/* --- places.c --- */

/* What an address is computed from: an object, or a pointer that is not itself computed. */
typedef struct {
    ast_node *node;
    bool is_pointer;
    bool through_union, through_cast;
} origin;

origin origin_of_object(const ast_node *lvalue);
origin origin_of_pointer(const ast_node *pointer);
place place_of_object(const analysis *facts, const ast_node *lvalue);
place place_of_target(const analysis *facts, const ast_node *pointer);
/* The pointer or array in a subscript or in pointer arithmetic. */
ast_node *address_operand(const ast_node *node);
void find_places(analysis *facts);

/* --- variants.c --- */

typedef enum {
    CHECK_NONE,
    CHECK_GUARD,
    CHECK_LOG,
    CHECK_LOG_STATE,
    CHECK_SAVE,
    CHECK_SAVE_STATE,
    CHECK_READ,
    CHECK_WRITE,
    CHECK_UPDATE
} check_kind;

/* What the variant does before an access. */
check_kind check_for(const analysis *facts, access_mode access, place where, twc_variant variant);
bool reports_thread_local(const analysis *facts, const ast_node *node, twc_variant variant);
bool uses_wrapper(const call_facts *call, twc_variant variant);
/* The argument of an API call whose bytes the runtime may have to report by name, or null. */
ast_node *watched_data(const analysis *facts, const ast_node *call, twc_variant variant);
/* Whether the engine may call it as an event handler. */
bool may_be_handler(const analysis *facts, const function_facts *function);
bool is_registered(const function_facts *function);
void spread_to_callers(const analysis *facts, twc_variant variant);
void find_wanted_variants(analysis *facts);
void find_differing_variants(analysis *facts);

#endif
