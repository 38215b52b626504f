/* Looks up what twcc_libc.def says about a function. */
#ifndef TWCC_ANALYSIS_LIBRARY_H
#define TWCC_ANALYSIS_LIBRARY_H

#include <stdbool.h>

/* In rising order of how many variants call the wrapper. */
typedef enum { WRAP_NEVER, WRAP_WATCHED, WRAP_CLONES, WRAP_ALWAYS } wrapping;

typedef struct {
    const char *name;
    wrapping wraps;
    const char *hazard, *remedy; /* null unless it cannot be undone */
} library_function;

/* Finds __builtin_NAME as NAME too. Null if the table does not list it. */
const library_function *find_library_function(const char *name);

bool only_prints(const library_function *function);
/* Whether it changes nothing but what its arguments point to, the first above all. */
bool fills_first_argument(const library_function *function);

#endif
