/* A compiler command line, understood: its arguments in order, and what it asks for. */
#ifndef TWCC_DRIVER_INVOCATION_H
#define TWCC_DRIVER_INVOCATION_H

#include "options.h"
#include "rewrite.h"

#include <glib.h>

typedef enum {
    INPUT_C,
    INPUT_PREPROCESSED_C,
    INPUT_OTHER_SOURCE, /* assembly, C++, headers and twcc's own output: compiled as it stands */
    INPUT_LINKED        /* objects and libraries */
} input_kind;

typedef struct {
    argument_role role;
    const char *word;      /* as given; for an input, its path */
    const char *next_word; /* the value, if it was given separately */
    const char *name;      /* the option without its value, in its short spelling */
    const char *value;

    /* Inputs only. */
    input_kind kind;
    const char *language;  /* from -x, or null */
    const char *saved;     /* a copy of an input that can be read only once, such as stdin */
    const char *rewritten; /* compiled in the input's place */
} argument;

typedef enum {
    GOAL_PASS_THROUGH, /* -E, -M, or a question to the compiler */
    GOAL_CHECK,        /* -fsyntax-only */
    GOAL_ASSEMBLY,
    GOAL_OBJECT,
    GOAL_LINK,
    GOAL_READABLE_C,
    GOAL_EXPLAIN
} build_goal;

typedef struct {
    argument *arguments;
    size_t count;
    build_goal goal;
    const char *output;   /* or null */
    const char *compiler; /* from --launch, or null */
    rewrite_target target;
    bool wants_help, wants_version, wants_cflags, wants_libs, wants_explanation;
} invocation;

/* `words` excludes the program's name. Reports a bad command line and exits. The result and its
 * strings last as long as the process. */
invocation *parse_invocation(char *const *words);

/* Both take an option's short name. The last one given wins. */
const argument *find_option(const invocation *call, const char *name);
bool has_option(const invocation *call, const char *name);

bool is_source(const argument *arg);
bool is_c_source(const argument *arg);
size_t count_arguments(const invocation *call, bool (*matches)(const argument *));

/* Appends the arguments whose role is in the set, which must not include inputs. */
void add_options(GPtrArray *command, const invocation *call, unsigned roles);
void add_option(GPtrArray *command, const argument *arg);

#endif
