/* The output is the user's own code, nearly untouched, and then the clones. */
#ifndef TWCC_EMIT_EMIT_H
#define TWCC_EMIT_EMIT_H

#include "analysis/plan.h"
#include "analysis/warnings.h"
#include "emit/writer.h"

/* Marks twcc's output, in a way that survives preprocessing. */
#define GENERATED_MARK "enum { twc_file_is_rewritten };"

/* Stands for a #line that gives model.tw.c's own name and line. */
static const char own_line_marker[] = "#line own";

/* Text that goes into the user's code before a declaration at file scope. */
typedef struct {
    int before;                  /* a token */
    const char *text;            /* or else */
    const ast_node *declaration; /* which is moved here */
} insertion;

/* --- Changes to the user's own code. They add to a GArray of insertions. --- */

void share_static_locals(const analysis *facts, GArray *insertions);
void replace_library_names(const analysis *facts, GArray *insertions);
/* The first token of the declaration at file scope that holds the token. */
int start_of_declaration(const ast_unit *unit, int token);
/* A declaration of `name` with the function's type. */
const char *declare_like(const ast_unit *unit, const ast_symbol *function, const char *name);
const char *declare_wrapper(const ast_unit *unit, const call_facts *call);

void write_original(writer *out, GArray *insertions);
void write_clones(writer *out, const analysis *facts);
void write_explanation(FILE *output, const analysis *facts);

/* Expands the macros of twcc_generated.h, for a compiler that will not preprocess again.
 * `renames` holds pairs of a name and its replacement, and ends with a null. */
void expand_macros(const ast_unit *unit, const char *const *renames, const char *text,
                   GString *result);

#endif
