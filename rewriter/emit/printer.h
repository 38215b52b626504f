/* What the files that print clones share. A clone is the function's own tokens, with text added
 * around some of its nodes. */
#ifndef TWCC_EMIT_PRINTER_H
#define TWCC_EMIT_PRINTER_H

#include "emit/emit.h"

typedef struct {
    const analysis *facts;
    const ast_unit *unit;
    writer *out;
    GString *declarations; /* what the clones need declared ahead of them */
    GHashTable *declared;
    const function_facts *function;
    twc_variant clone;   /* being printed */
    twc_variant variant; /* of the code at hand: forward code has logged parts */
    GPtrArray *exits;    /* forward code: the actions for leaving each construct that is open */
    unsigned break_depth, continue_depth; /* how many of those outlast such a jump */
} printer;

/* --- nodes.c --- */

void print_node(printer *print, const ast_node *node);
/* The node as the user wrote it, though its children may still change. */
void print_bare(printer *print, const ast_node *node);
/* As print_bare, but only the tokens from `first` to `last`. */
void print_part(printer *print, const ast_node *node, int first, int last);
void print_tokens(printer *print, int first, int last);
/* The node without what forward code adds around it. */
void print_checked(printer *print, const ast_node *node);
/* Prints with parentheses if a macro would take the node for several arguments. */
void print_operand(printer *print, const ast_node *node, void (*how)(printer *, const ast_node *));
/* A string literal that names the place, and the node if `quotes`. */
const char *site_of(const printer *print, const ast_node *node, bool quotes);
/* Declares it once, ahead of all the clones. */
void need_declaration(printer *print, const char *text);
/* The type as a clone can write it, and a declaration of the name with that type. */
const char *type_name(printer *print, const char *type);
const char *typed_name(printer *print, const char *type, const char *name);

/* --- names.c --- */

const char *clone_name(const ast_unit *unit, const char *name, twc_variant variant);
/* The variant whose code serves for this one. */
twc_variant serving_variant(const function_facts *function, twc_variant variant);
const char *serving_name(const ast_unit *unit, const function_facts *function, twc_variant variant);

/* These return false if the node is none of their business. */
bool print_access(printer *print, const ast_node *node);
bool print_update(printer *print, const ast_node *node);
bool print_call(printer *print, const ast_node *node);
bool print_noted(printer *print, const ast_node *node);

/* Whether an ordinary pointer can point to the lvalue. */
bool is_addressable(const ast_node *lvalue);
const char *check_function(check_kind check);
/* Prints what a pointer argument of a builtin points to, checked. */
void print_target_access(printer *print, const ast_node *pointer);
/* The object that holds a bit-field, and then ", offset, size" of the field's bytes. */
void print_bit_field_holder(printer *print, const ast_node *member,
                            void (*how)(printer *, const ast_node *));
/* The function that the variable's cleanup attribute must name. */
const char *cleanup_name(printer *print, const ast_node *variable);

/* The bodies of a function that runs logged as a whole, and of one that twcc cannot parse. */
void print_logged_wrapper(printer *print);
void print_stopping_wrapper(printer *print);
const char *reverse_signature(printer *print, const char *name);
void print_reverse_body(printer *print);
/* The clone that goes in the runtime's table, or "0". */
const char *registered_name(const printer *print, const function_facts *function,
                            twc_variant variant);
void print_registration(printer *print);

#endif
