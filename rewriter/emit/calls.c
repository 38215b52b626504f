/* Sends each call to the callee's matching clone or wrapper, or puts a warning to the runtime in
 * front of it. Arguments stay where they are, so the compiler evaluates them in the same order in
 * every variant. */
#include "emit/printer.h"

static const char *const variant_names[] = {
    [TWC_GUARDED] = "TWC_GUARDED", [TWC_LOGGED] = "TWC_LOGGED", [TWC_WATCHED] = "TWC_WATCHED"};

static const char *stop_arguments(const printer *print, const ast_node *node)
{
    return unit_format(print->unit, "%s, \"%s\"", site_of(print, node, false),
                       escaped(print->unit, node->call->hazard));
}

static const char *external_callee(printer *print, const ast_node *node, twc_variant variant)
{
    const ast_unit *unit = print->unit;
    const ast_symbol *callee = node->call->callee;
    const char *clone = clone_name(unit, callee->name, variant);
    if (callee->function)
        return clone;
    if (callee->in_function && callee->type->spelling) /* it may have been declared by its use */
        need_declaration(print,
                         unit_format(unit, "extern %s;", declare_like(unit, callee, callee->name)));
    need_declaration(print, unit_format(unit, "extern %s __attribute__((__weak__));",
                                        declare_like(unit, callee, clone)));
    if (!node->call->hazard)
        return unit_format(unit, "TWC_CLONE_OF(%s, %s)", callee->name, clone);
    return unit_format(unit, "TWC_CLONE_OR_STOP(%s, %s, %s)", callee->name, clone,
                       stop_arguments(print, node));
}

/* What to call in place of the named function, or null to leave the name. */
static const char *direct_callee(printer *print, const ast_node *node, twc_variant variant)
{
    const call_facts *call = node->call;
    if (call->kind == CALL_DEFINED)
        return serving_name(print->unit, call->callee->function, variant);
    if (call->kind == CALL_EXTERNAL)
        return external_callee(
            print, node, variant == TWC_FORWARD && call->callee->is_pure ? TWC_LOGGED : variant);
    const ast_node *data = watched_data(print->facts, node, variant);
    if (data)
        return unit_format(print->unit, "TWC_FROM(%s, %s)", site_of(print, data, true),
                           call->callee->name);
    if (!uses_wrapper(call, variant))
        return NULL;
    if (call->library->wraps != WRAP_ALWAYS || token_of(print->unit, node->last)->in_library)
        need_declaration(print, declare_wrapper(print->unit, call));
    const char *wrapper = unit_format(print->unit, "twc_libc_%s", call->library->name);
    if (variant != TWC_WATCHED)
        return wrapper;
    return unit_format(print->unit, "TWC_FROM(%s, %s)", site_of(print, node, true), wrapper);
}

const char *cleanup_name(printer *print, const ast_node *variable)
{
    const ast_unit *unit = print->unit;
    call_facts call = *variable->call;
    if (call.kind == CALL_DEFINED || call.kind == CALL_HARMLESS)
        return direct_callee(print, variable, print->variant);
    if (!call.hazard)
        call.hazard = unit_format(unit, "'%s' was not compiled by twcc", call.callee->name);
    ast_node site = *variable;
    site.call = &call;
    const char *callee = direct_callee(print, &site, print->variant);
    if (!callee)
        callee = unit_format(unit, "twc_irreversible(%s), %s", stop_arguments(print, &site),
                             call.callee->name);
    const char *name =
        clone_name(unit, unit_format(unit, "twc_cleanup%d", variable->first), print->variant);
    need_declaration(
        print, unit_format(unit, "static void %s(void *twc_at) { (%s)(twc_at); }", name, callee));
    return name;
}

/* Prints the rest of the call from the token `from` up to the argument, and that in a wrapping. */
static int print_wrapped_argument(printer *print, const ast_node *call, int from,
                                  const ast_node *argument, const char *opening,
                                  const char *closing)
{
    print_part(print, call, from, argument->first - 1);
    write_lead(print->out, argument->first);
    write_text(print->out, "%s", opening);
    print_operand(print, argument, print_node);
    write_text(print->out, "%s", closing);
    return argument->last + 1;
}

static void print_annotated(printer *print, const ast_node *node, const ast_node *data)
{
    const char *fixed_size = node->call->callee->written_size;
    const ast_node *size = call_argument(node, node->call->callee->size_argument);
    check_kind check = check_for(print->facts, ACCESS_UPDATE, PLACE_UNKNOWN, print->variant);
    write_text(print->out, "TWC_WITH_SPAN(%s, %s, (", check_function(check),
               site_of(print, data, true));
    if (fixed_size)
        write_text(print->out, "TWC_SPAN_SIZE(%s), ", fixed_size);
    int from = node->first;
    for (const ast_node *argument = node->child->next; argument; argument = argument->next)
        if (argument == data || argument == size)
            from =
                print_wrapped_argument(print, node, from, argument,
                                       argument == data ? "TWC_SPAN_AT(" : "TWC_SPAN_SIZE(", ")");
    print_part(print, node, from, node->last);
    write_text(print->out, "))");
}

static bool looks_like_handler_call(const printer *print, const ast_node *node)
{
    const ast_node *state = call_argument(node, 1), *event = call_argument(node, 2);
    return event && !event->next && is_event_pointer(print->facts, event->converted) &&
           state->converted->kind == TYPE_POINTER && state->converted->target->kind == TYPE_VOID &&
           !state->converted->target->is_const;
}

static void print_indirect(printer *print, const ast_node *node)
{
    const char *site = site_of(print, node->child, true);
    write_text(print->out, "TWC_CLONE_AT(");
    print_operand(print, node->child, print_node);
    write_text(print->out, ", %s, %s)", variant_names[print->variant], site);
    int from = node->child->last + 1;
    if (print->variant != TWC_WATCHED && looks_like_handler_call(print, node))
        from = print_wrapped_argument(print, node, from, node->child->next, "twc_as_state(",
                                      unit_format(print->unit, ", %s)", site));
    print_part(print, node, from, node->last);
}

static void print_direct(printer *print, const ast_node *node)
{
    const call_facts *call = node->call;
    bool stops = call->hazard && (call->kind == CALL_HAZARD || call->kind == CALL_LIBRARY);
    if (stops)
        write_text(print->out, "(twc_irreversible(%s), ", stop_arguments(print, node));
    const char *callee = direct_callee(print, node, print->variant);
    int from = node->first;
    if (callee) {
        write_as(print->out, node->first, callee);
        from = node->child->last + 1;
    } else if (call->kind == CALL_JUMP && node->child->next) {
        from =
            print_wrapped_argument(print, node, from, node->child->next, "twc_jump_buffer(",
                                   unit_format(print->unit, ", %s)", stop_arguments(print, node)));
    }
    print_part(print, node, from, node->last);
    if (stops)
        write_text(print->out, ")");
}

bool print_call(printer *print, const ast_node *node)
{
    if (node->kind != NODE_CALL)
        return false;
    write_lead(print->out, node->first);
    if (node->call->kind == CALL_ANNOTATED)
        print_annotated(print, node, call_argument(node, node->call->callee->written_argument));
    else if (node->call->kind == CALL_INDIRECT)
        print_indirect(print, node);
    else
        print_direct(print, node);
    return true;
}
