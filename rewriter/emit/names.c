/* What clones are called, and which function stands in for one that would add nothing. */
#include "emit/printer.h"

const char *clone_name(const ast_unit *unit, const char *name, twc_variant variant)
{
    static const char *const suffixes[TWC_VARIANT_COUNT] = {"",          "__guarded", "__logged",
                                                            "__watched", "__forward", "__reverse"};
    return unit_format(unit, "%s%s", name, suffixes[variant]);
}

twc_variant serving_variant(const function_facts *function, twc_variant variant)
{
    if (variant == TWC_FORWARD && !function->differs[TWC_FORWARD])
        variant = TWC_LOGGED;
    return variant == TWC_REVERSE || function->differs[variant] ? variant : TWC_PLAIN;
}

const char *serving_name(const ast_unit *unit, const function_facts *function, twc_variant variant)
{
    return clone_name(unit, function->symbol->name, serving_variant(function, variant));
}
