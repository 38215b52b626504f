/* Bodies for clones that do their work by calling another variant of the same function. */
#include "emit/printer.h"

static void print_wrapper(printer *print, const char *before, twc_variant callee, const char *after)
{
    const function_facts *function = print->function;
    bool is_void = function->symbol->type->target->kind == TYPE_VOID;
    writer *out = print->out;
    end_line(out);
    write_text(out, "{\n    %s\n    %s%s(", before, is_void ? "" : "__auto_type twc_result = ",
               serving_name(print->unit, function, callee));
    for (unsigned i = 0; i < function->parameters->len; i++) {
        const ast_symbol *parameter = function->parameters->pdata[i];
        write_text(out, "%s%s", i > 0 ? ", " : "", parameter->name);
        if (!*parameter->name)
            write_text(out, "(%s){0}", parameter->type->spelling);
    }
    write_text(out, ");\n%s%s}", after, is_void ? "" : "    return twc_result;\n");
}

void print_logged_wrapper(printer *print)
{
    print_wrapper(print, "twc_log_mark twc_mark = twc_mark_log();", TWC_LOGGED,
                  "    twc_tape_keep_log(twc_mark);\n");
}

void print_stopping_wrapper(printer *print)
{
    const function_facts *function = print->function;
    const char *stop = unit_format(
        print->unit, "twc_irreversible(%s, \"%s\");", site_of(print, function->node, false),
        escaped(print->unit, unreadable_hazard(print->unit, function->symbol)));
    print_wrapper(print, stop, TWC_PLAIN, "");
}
