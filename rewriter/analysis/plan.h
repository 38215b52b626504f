/* The plan for undoing each function: the steps of its reverse code, and notes on its nodes that
 * say what forward code must leave on the tape for them.
 *
 * Reverse code undoes the writes to owned memory newest first, so when it comes to a statement,
 * that memory is exactly as the statement left it. Locals are gone by then. A step that needs a
 * value therefore recomputes it from what is still there, or else pops it from the tape. A record
 * is pushed when control leaves the construct that it describes, so that it is popped first. */
#ifndef TWCC_ANALYSIS_PLAN_H
#define TWCC_ANALYSIS_PLAN_H

#include "analysis/facts.h"

/* A variable that forward code declares, and that reverse code pops. */
typedef struct {
    const char *name, *type;
    int bits;  /* 0 for all of it */
    int width; /* that it takes on the tape */
} temporary;

typedef enum {
    ACTION_PUSH_CONSTANT,
    ACTION_PUSH,       /* `name`: all of it, or `bits` bits */
    ACTION_PUSH_COUNT, /* `name`, in as few bits as it takes */
    ACTION_SET,        /* `name` to `value` */
    ACTION_COUNT,      /* adds one to `name` */
    ACTION_MARK_LOG,
    ACTION_KEEP_LOG
} action_kind;

typedef struct action {
    action_kind kind;
    const char *name;
    long value;
    int bits;
    struct action *next;
} action;

typedef struct forward_notes {
    action *before;
    action *after;      /* however control leaves the statement */
    action *on_jump;    /* only if a jump leaves it */
    action *after_rest; /* however control leaves the statements that follow it in its block */
    action *otherwise;  /* in the else that an `if` lacks */
    const temporary *capture;    /* takes the expression's value */
    const temporary *precompute; /* takes an assignment's right side before the target is saved */
    bool is_logged;
    bool is_saved; /* the lvalue's old bytes go on the tape */
} forward_notes;

typedef enum {
    STEP_INVERT,  /* `change` */
    STEP_TOGGLE,  /* the assignment `node` is its own inverse */
    STEP_SWAP,    /* `node` and `other` */
    STEP_RESTORE, /* the lvalue `node` */
    STEP_UNDO_LOG,
    STEP_UNDRAW,     /* `count` draws */
    STEP_CALL,       /* `node` */
    STEP_POP,        /* declares `popped` */
    STEP_DECLARE,    /* `variable`, recomputed or popped */
    STEP_BRANCH,     /* on the condition `node`, or on `popped`, or else on a bit from the tape */
    STEP_SWITCH,     /* on the selector `node`, or else on `count` bits from the tape */
    STEP_ARM,        /* from the label `node`; number `count` */
    STEP_REPEAT,     /* as often as the tape says */
    STEP_COUNT_BACK, /* `variable`, from the bound in `node` back to `other` */
    STEP_BLOCK
} step_kind;

typedef struct undo_step {
    step_kind kind;
    int token; /* of what it undoes */
    ast_node *node, *other;
    update change;
    origin guard; /* if it has a node, the step applies only if this is owned */
    const temporary *popped;
    const ast_symbol *variable;
    long count; /* of the bits, for a step that pops a value */
    struct undo_step *body, *otherwise, *next;
} undo_step;

typedef struct local_plan {
    int scope_end; /* the last token of its scope while that is being planned, else 0 */
    int cost;      /* in bits, once known */
    bool is_costed;
    bool is_supplied;  /* by the reverse function's caller, or by a loop that counts back */
    int supplied_from; /* the first token at which that holds */
    bool is_saved;
    bool is_faithful; /* has its true value even if it points to memory that is not owned */
    bool is_needed;
    bool is_promised;           /* a recursive call passes it, needed or not */
    bool is_hidden;             /* by something else of the same name */
    const ast_symbol *namesake; /* what it hides */
} local_plan;

static inline bool is_passed(const local_plan *parameter)
{
    return parameter->is_supplied && (parameter->is_needed || parameter->is_promised);
}

/* A line of --explain. */
typedef struct {
    int token;
    const char *what, *verdict, *reason;
    int bits; /* negative if that is known only at run time */
} remark;

typedef struct function_plan {
    undo_step *steps;
    GPtrArray *temporaries, *remarks;
    GPtrArray *writes; /* all the lvalues that it and its callees write; null if unknown or many */
    bool is_finished;
    bool is_logged; /* as a whole */
    bool has_logged_part;
    bool hides_type; /* a local has the name of a type that the function uses */
    int most_bits;   /* that a call leaves on the tape, once --explain has counted them */
    bool is_counted;
    bool keeps_signature; /* its reverse takes all of its parameters */
} function_plan;

void plan_reversal(analysis *facts);

/* Whether undoing a call takes more than stepping the random stream back. */
static inline bool has_reverse(const function_plan *plan)
{
    const undo_step *step = plan->steps;
    return !plan->is_finished || (step && (step->kind != STEP_UNDRAW || step->next));
}

/* What reverse code passes for one of a call's arguments. */
typedef enum { PASS_NOTHING, PASS_ZERO, PASS_NOT_OWNED, PASS_VALUE } passing;
passing argument_passing(const analysis *facts, const ast_node *call, const ast_node *argument,
                         unsigned index);

#endif
