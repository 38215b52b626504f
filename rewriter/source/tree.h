/* The rewriter's own syntax tree, copied once from libclang's. A node is a run of tokens; its
 * children are disjoint parts of that run, in order. Implicit conversions have no nodes. */
#ifndef TWCC_SOURCE_TREE_H
#define TWCC_SOURCE_TREE_H

#include "rewrite.h"
#include "source/tokens.h"

typedef enum {
    TYPE_OTHER,
    TYPE_VOID,
    TYPE_BOOL,
    TYPE_INTEGER,
    TYPE_REAL, /* float, double or long double */
    TYPE_VECTOR,
    TYPE_POINTER,
    TYPE_ARRAY,
    TYPE_RECORD,
    TYPE_FUNCTION
} type_kind;

typedef struct ast_type {
    type_kind kind;
    const char *spelling;  /* without qualifiers; null if it cannot be written at file scope */
    const char *name;      /* of a record: its tag, or else its typedef */
    const char *signature; /* of a function: its spelling without typedefs */
    const void *identity;  /* equal for types that differ only in qualifiers and typedefs */
    const struct ast_type *target; /* what it points to, holds or returns */
    long size;                     /* negative if unknown */
    bool is_const, is_volatile, is_signed;
    bool is_variable;   /* a variable-length array, or derived from one */
    bool lets_write;    /* leads to memory that is not const, or to a function */
    bool is_prototyped; /* a function with a fixed list of parameters */
} ast_type;

typedef enum {
    SYMBOL_FUNCTION,
    SYMBOL_GLOBAL, /* static locals too */
    SYMBOL_LOCAL,  /* parameters too */
    SYMBOL_FIELD,
    SYMBOL_CONSTANT,
    SYMBOL_TYPE
} symbol_kind;

typedef struct ast_symbol {
    symbol_kind kind;
    const char *name;
    const char *link_name; /* of a defined function or a shared static local */
    const ast_type *type;
    struct ast_node *definition; /* a NODE_FUNCTION or NODE_VARIABLE */
    int token;                   /* its name in its first declaration */
    bool in_library;
    bool in_function; /* it has no declaration at file scope */
    bool is_external, is_thread_local;
    bool is_ignored;

    /* Functions */
    const char *alias_name;
    const char *pretty_name; /* clang's __PRETTY_FUNCTION__, as a literal, if it uses that */
    struct ast_symbol *alias_of;
    int name_token; /* in its definition */
    bool is_pure, is_weak, is_hidden, never_returns;
    bool has_inline_declaration, has_plain_declaration, has_extern_inline, is_gnu_inline;
    struct ast_symbol **parameters; /* of its definition, ending with a null */
    int unreadable_token;           /* where libclang first failed, if it said so */
    bool is_variadic;
    bool is_unreadable;   /* libclang could not parse its body */
    int written_argument; /* from TWC_WRITES, counting from 1 */
    int size_argument;
    const char *written_size; /* from TWC_WRITES_BYTES */

    /* Fields */
    const ast_type *record;
    int bit_width;
    bool is_packed, in_union;

    /* Variables */
    struct ast_symbol *cleanup;
    int cleanup_token;
    bool is_shared_by_label; /* a static local that clones reach through its link_name */

    struct function_facts *function; /* the analysis keeps its findings in these */
    struct variable_facts *variable;
} ast_symbol;

typedef enum {
    NODE_OTHER, /* an expression that needs no treatment of its own */
    NODE_CONSTANT,
    NODE_STRING,
    NODE_NAME,
    NODE_MEMBER,
    NODE_SUBSCRIPT,
    NODE_DEREFERENCE,
    NODE_WRAPPER, /* stands for its one evaluated child: parentheses, _Generic, __extension__ */
    NODE_CHOICE,  /* stands for one of its evaluated children, but which is not known */
    NODE_PART,    /* __real__, __imag__, or an element of a vector */
    NODE_ADDRESS,
    NODE_UNARY,
    NODE_INCREMENT,
    NODE_BINARY,
    NODE_LOGICAL,
    NODE_COMMA,
    NODE_ASSIGNMENT,
    NODE_CONDITIONAL,
    NODE_CAST,
    NODE_CALL,
    NODE_ATOMIC,  /* a builtin such as __atomic_load_n; the children are its arguments */
    NODE_LITERAL, /* a compound literal */
    NODE_LIST,
    NODE_DESIGNATION,
    NODE_STATEMENT_EXPRESSION,

    NODE_BLOCK,
    NODE_EXPRESSION_STATEMENT,
    NODE_DECLARATION,
    NODE_VARIABLE, /* from its name to the end of its initialiser */
    NODE_IF,
    NODE_SWITCH,
    NODE_CASE, /* default too; in a block it is just the label, and the statement follows */
    NODE_WHILE,
    NODE_DO,
    NODE_FOR,
    NODE_BREAK,
    NODE_CONTINUE,
    NODE_RETURN,
    NODE_GOTO,
    NODE_LABEL,
    NODE_ASM,
    NODE_OTHER_STATEMENT,
    NODE_PARAMETER,
    NODE_FUNCTION
} node_kind;

/* A child's place in a loop, an `if`, a switch, a variable or a function. */
typedef enum { ROLE_NONE, ROLE_INIT, ROLE_CONDITION, ROLE_STEP, ROLE_BODY, ROLE_ELSE } node_role;

typedef enum { ACCESS_NONE, ACCESS_READ, ACCESS_WRITE, ACCESS_UPDATE } access_mode;

typedef struct ast_node {
    node_kind kind;
    node_role role;
    int first, last;
    const char *op;            /* the operator's spelling */
    const ast_type *type;      /* never null */
    const ast_type *converted; /* after implicit conversions */
    ast_symbol *symbol;
    ast_symbol *initialises; /* the field, for an element of a list */
    struct ast_node *parent, *child, *next;
    long value; /* of a constant that has_value; a bit-field's offset in bits */
    bool has_value;
    bool is_arrow, is_postfix;
    bool is_unevaluated;

    /* Filled in by the analysis. */
    access_mode access;        /* what is done to this lvalue */
    access_mode target_access; /* what a builtin does to the object that this argument points to */
    bool may_jump;             /* a break, continue or return can leave this statement */
    bool is_broken;            /* a break ends this loop or switch */
    struct call_facts *call;
    struct forward_notes *notes;
} ast_node;

typedef struct {
    const rewrite_job *job;
    token_list source;
    GPtrArray *definitions; /* of functions and variables at file scope, in order */
    GPtrArray *aliases;     /* functions defined by the alias attribute */
    GPtrArray *memory;
    bool is_clang, is_c89; /* the back end, and the language that it was asked for */
    int warnings;
} ast_unit;

#define FOR_EACH_CHILD(each, node)                                                                 \
    for (ast_node * (each) = (node)->child; (each); (each) = (each)->next)

/* Zeroed memory and strings that last as long as the unit. */
void *unit_allocate(const ast_unit *unit, size_t size);
const char *unit_format(const ast_unit *unit, const char *format, ...) G_GNUC_PRINTF(2, 3);
#define UNIT_NEW(unit, type) ((type *)unit_allocate(unit, sizeof(type)))

static inline c_token *token_of(const ast_unit *unit, int index)
{
    return &unit->source.tokens[index];
}

static inline bool op_is(const ast_node *node, const char *op)
{
    return node->op && g_str_equal(node->op, op);
}

static inline bool is_expression(const ast_node *node)
{
    return node->kind < NODE_BLOCK;
}

static inline bool may_be_lvalue(const ast_node *node)
{
    return node->kind >= NODE_NAME && node->kind <= NODE_PART;
}

static inline bool is_bit_field(const ast_node *node)
{
    return node->kind == NODE_MEMBER && node->symbol->bit_width > 0;
}

static inline bool is_loop(const ast_node *node)
{
    return node->kind == NODE_WHILE || node->kind == NODE_DO || node->kind == NODE_FOR;
}

static inline bool is_scalar(const ast_type *type)
{
    return type->kind == TYPE_BOOL || type->kind == TYPE_INTEGER || type->kind == TYPE_REAL ||
           type->kind == TYPE_POINTER;
}

/* Arrays count, as they decay. */
static inline bool is_address(const ast_type *type)
{
    return type->kind == TYPE_POINTER || type->kind == TYPE_ARRAY;
}

/* These return null if there is no such child. */
ast_node *child_at(const ast_node *node, int index);
ast_node *child_in_role(const ast_node *node, node_role role);
ast_node *last_child(const ast_node *node);

/* The expression inside any wrappers, and inside casts too. */
ast_node *unwrapped(const ast_node *node);
ast_node *uncast(const ast_node *node);
/* The nearest ancestor that is not a wrapper. */
ast_node *user_of(const ast_node *node);

/* The node after `node` in a parents-first walk over the evaluated parts of `root`. */
ast_node *next_evaluated(const ast_node *node, const ast_node *root);
/* The same, but leaving out the children of `node`. */
ast_node *next_outside(const ast_node *node, const ast_node *root);
#define FOR_EACH_EVALUATED(each, root)                                                             \
    for (ast_node * (each) = (ast_node *)(root); (each); (each) = next_evaluated(each, root))

bool contains_kind(const ast_node *root, node_kind kind);
bool same_tokens(const ast_unit *unit, const ast_node *one, const ast_node *other);
/* Whether evaluating it changes nothing and calls nothing. */
bool is_inert(const ast_node *node);
/* Its text on one line, shortened if long. */
const char *excerpt(const ast_unit *unit, const ast_node *node);

#endif
