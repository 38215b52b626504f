/* What the files that make a function's plan share. */
#ifndef TWCC_ANALYSIS_PLANNER_H
#define TWCC_ANALYSIS_PLANNER_H

#include "analysis/plan.h"

enum { IMPOSSIBLE = 1 << 24 }; /* a cost */

typedef struct {
    analysis *facts;
    ast_unit *unit;
    function_facts *function;
    function_plan *plan;
    GPtrArray *effects;   /* the nodes that need undoing, in the order of their first tokens */
    GPtrArray *noted;     /* the nodes with notes, and */
    GPtrArray *needed;    /* the needed locals' plans, in the order that they became so */
    GPtrArray *captured;  /* the temporaries of the full expression being planned */
    const char *obstacle; /* why the latest attempt failed */
} planner;

/* Steps in the order that reverse code takes them. */
typedef struct {
    undo_step *first, *last;
} step_list;

/* Where reverse code will evaluate an expression. */
typedef struct {
    int first, last;       /* the tokens whose effects it will not have undone yet */
    const ast_node *guard; /* a pointer that it will know to be owned */
    bool is_address;       /* the value matters only if it points to owned memory */
} vantage;

/* --- planner.c --- */

forward_notes *notes_of(planner *state, ast_node *node);
void add_action(planner *state, action **list, action model);
undo_step *new_step(planner *state, step_kind kind, const ast_node *node);
step_list single_step(undo_step *step);
step_list join_steps(step_list earlier, step_list later);
temporary *new_temporary(planner *state, const char *stem, const char *type, int bits);
void add_remark(planner *state, const ast_node *node, const char *verdict, int bits,
                const char *reason);
/* Returns false, having noted why. */
bool give_up(planner *state, const char *reason);

/* An attempt that fails takes back the notes, temporaries, needs and remarks that it made. */
typedef struct {
    unsigned noted, needed, temporaries, remarks;
} attempt;

attempt begin_attempt(const planner *state);
void abandon_attempt(planner *state, attempt start);

/* --- effects.c --- */

typedef enum { EFFECT_NONE, EFFECT_DRAW, EFFECT_WRITE, EFFECT_CALL, EFFECT_OPAQUE } effect_kind;

/* The node's own effect, apart from its children's. */
effect_kind effect_of(const analysis *facts, const ast_node *node);
void collect_effects(planner *state);
bool has_effects(const planner *state, const ast_node *node);
/* Whether an effect in the vantage's tokens, other than `except`, may change the lvalue. */
bool may_be_overwritten(const planner *state, const ast_node *lvalue, vantage from,
                        const ast_node *except);

/* Whether nothing else in the vantage's tokens moves the random stream. */
bool is_only_draw(const planner *state, const ast_node *draw, vantage from);

/* --- repeatable.c --- */

/* Only this file could change it, and nothing that a handler reaches does. */
bool is_fixed_global(origin from);
bool is_repeatable(const analysis *facts, const ast_node *call);

/* --- alias.c --- */

bool may_overlap(const planner *state, const ast_node *one, const ast_node *other);

/* --- recompute.c --- */

/* The bits that must go on the tape for reverse code to evaluate the expression again. */
int cost_to_recompute(planner *state, const ast_node *node, vantage from);
int cost_of_address(planner *state, const ast_node *lvalue, vantage from);
/* Commits to recomputing it. */
void rely_on(planner *state, const ast_node *expression);
/* These make the value or the address available by the cheaper way, if there is any. */
bool provide_value(planner *state, ast_node *expression, vantage from, const char *stem);
bool provide_address(planner *state, ast_node *lvalue, vantage from);
bool capture_truth(planner *state, ast_node *condition);
local_plan *local_plan_of(const planner *state, const ast_symbol *variable);
int bits_of(const ast_type *type);

/* --- plan_expression.c --- */

/* Plans the expression's effects. The values that they need are pushed when control leaves
 * `statement`, and popped by `pops`, which must come before any other step of the statement. */
bool plan_full_expression(planner *state, ast_node *expression, ast_node *statement,
                          step_list *steps, step_list *pops);
/* The vantage from which to evaluate the parts of a write to the lvalue, and the test it needs. */
vantage vantage_for_write(const planner *state, const ast_node *lvalue, const ast_node *span,
                          origin *guard);

/* --- plan_write.c --- */

/* The step that undoes the assignment or increment itself. */
undo_step *plan_write(planner *state, ast_node *writer, const ast_node *whole);
/* Matches `t = a; a = b; b = t;`. */
undo_step *plan_swap(planner *state, const ast_node *first);

/* --- plan_statement.c, plan_loop.c and plan_switch.c --- */

step_list plan_statement(planner *state, ast_node *statement);
/* From `first` up to but not including `end`. */
step_list plan_sequence(planner *state, ast_node *first, const ast_node *end);
/* Puts the steps in a block if they declare anything. */
step_list in_own_scope(planner *state, const ast_node *node, step_list steps);
/* Plans a condition, as a logged expression if need be. */
bool plan_condition(planner *state, ast_node *statement, step_list *steps, step_list *pops);
/* Declares the variable ahead of `steps` if they need it, and pushes it at the end of
 * `holder`, a declaration's scope or a function's body, if it is saved. */
step_list declare_if_needed(planner *state, const ast_symbol *variable, ast_node *holder,
                            step_list steps);
bool plan_loop(planner *state, ast_node *loop, step_list *steps);
bool plan_switch(planner *state, ast_node *statement, step_list *steps);

#endif
