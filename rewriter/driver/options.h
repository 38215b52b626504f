/* What the driver must know about the options of gcc and clang: which take a value, and which
 * step of a build each belongs to. An option that is not listed goes to every step. */
#ifndef TWCC_DRIVER_OPTIONS_H
#define TWCC_DRIVER_OPTIONS_H

#include <stdbool.h>

/* Bits, so that a step can name the set of roles that it takes. */
typedef enum {
    ROLE_DROPPED = 0, /* a source that had errors */
    ROLE_GENERAL = 1 << 0,
    ROLE_PREPROCESSOR = 1 << 1,
    ROLE_DEPENDENCY = 1 << 2,
    ROLE_LISTING = 1 << 3,   /* shapes what -E prints, which the rewriter must get unchanged */
    ROLE_LAST_STEP = 1 << 4, /* concerns only the code that is finally compiled */
    ROLE_LINKER = 1 << 5,
    ROLE_STAGE = 1 << 6,
    ROLE_OUTPUT = 1 << 7,
    ROLE_LANGUAGE = 1 << 8,
    ROLE_INPUT = 1 << 9,
    ROLE_ANY = (1 << 10) - 1
} argument_role;

typedef enum {
    FORM_FLAG,     /* -c */
    FORM_PREFIX,   /* -Wl,VALUE */
    FORM_SEPARATE, /* -Xlinker VALUE */
    FORM_EITHER    /* -IVALUE or -I VALUE; a long option joins its value with '=' */
} option_form;

typedef struct {
    const char *name;
    option_form form;
    argument_role role;
    const char *short_name; /* of the option that this one is another spelling of, or null */
} option_rule;

/* Null for an option that needs no special care. */
const option_rule *find_option_rule(const char *word);

#endif
