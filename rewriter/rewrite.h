/* The rewriter as the driver sees it: preprocessed C in, reversible C out. */
#ifndef TWCC_REWRITE_H
#define TWCC_REWRITE_H

#include <stdbool.h>
#include <stdio.h>

typedef enum {
    REWRITE_FOR_COMPILER, /* fully expanded; compiled as preprocessed input (-x cpp-output) */
    REWRITE_FOR_READER,   /* model.tw.c: system headers folded back to #include */
    REWRITE_EXPLAIN       /* the report of --explain in place of code */
} rewrite_form;

typedef enum { TARGET_TWCC, TARGET_ROSS } rewrite_target;

typedef struct {
    rewrite_form form;
    rewrite_target target;
    const char *source_path;       /* as the user named it */
    const char *preprocessed_path; /* the back-end compiler's -E output, with line markers */
    /* The user's options for compiling, null-terminated. Those that change the language or the
     * layout of types (-std=, -funsigned-char, -fshort-enums, ...) are used, and -D and -U, which
     * model.tw.c must repeat. */
    const char *const *compiler_options;
    bool colour;              /* in diagnostics */
    bool warnings_are_errors; /* -Werror */
    bool no_warnings;         /* -w */
} rewrite_job;

/* The options to add to the back end's -E command, null-terminated. The driver adds -D__TWCC__ and
 * the runtime's include folder itself. */
const char *const *rewrite_preprocessor_options(rewrite_form form);

/* Whether the text is twcc's own output, which is compiled as it stands. */
bool rewrite_is_generated(const char *text, size_t size);

/* Diagnostics go to stderr. On failure, whatever was written to `output` is to be discarded. */
bool rewrite(const rewrite_job *job, FILE *output);

/* Prints the warnings that only the whole program shows, from notes that rewriting left in its
 * objects. Uses only the job's `colour`, `warnings_are_errors` and `no_warnings`, and returns false
 * if a warning was an error. A file that is not ELF has nothing to say. */
bool rewrite_check_linked(const char *executable, const rewrite_job *job);

#endif
