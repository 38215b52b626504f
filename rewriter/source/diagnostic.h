/* Diagnostics in a compiler's style: the place, the user's own line, a caret and the remedy. */
#ifndef TWCC_SOURCE_DIAGNOSTIC_H
#define TWCC_SOURCE_DIAGNOSTIC_H

#include "source/tree.h"

typedef enum { SEVERITY_WARNING, SEVERITY_ERROR } severity;

typedef struct {
    const char *file;
    int line;
    const char *word; /* the token to point at */
    int twins;        /* how many like it come earlier in the line */
    const char *message, *remedy;
} diagnostic;

diagnostic diagnostic_at(const ast_unit *unit, int token, const char *message, const char *remedy);
void print_diagnostic(const diagnostic *report, severity level, bool colour);

/* Honours -w and -Werror, and counts the warnings. */
void report_at(ast_unit *unit, severity level, int token, const char *message, const char *remedy);

#endif
