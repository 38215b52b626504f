/* Warnings about what event handlers do that cannot be undone, or that ties LPs together.
 *
 * Only code that a handler can reach deserves one, and that may be known only once the program is
 * linked. So each object keeps notes, in a section that is not loaded: one record a line, its
 * fields escaped and parted by tabs.
 *   D function                 twcc compiled it
 *   H function                 it is an event handler
 *   C caller callee
 *   W function callee file line word twins message remedy
 *                              a warning, unless `callee` is given and twcc compiled it */
#ifndef TWCC_ANALYSIS_WARNINGS_H
#define TWCC_ANALYSIS_WARNINGS_H

#include "analysis/call_graph.h"
#include "analysis/facts.h"

#define LINK_NOTES_SECTION ".twcc_notes"

static const char asm_hazard[] = "inline assembly may write anywhere";

typedef struct {
    const function_facts *function;
    int token;
    const char *message, *remedy;
    const ast_symbol *unless_compiled;
} finding;

/* Prints the warnings that this file alone shows. Returns the notes for the link. */
const char *report_warnings(analysis *facts);

/* Adds a finding for each global that LPs would share. `uses` are the accesses that handlers may
 * make, and `users` the function of each. */
void find_shared_globals(const analysis *facts, const GPtrArray *uses, const GPtrArray *users,
                         GHashTable *reached, GArray *findings);

#endif
