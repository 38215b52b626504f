/* Works out where objects lie, so that checks can be left out where they are not needed.
 *
 * Pointer arithmetic stays within an object, so an address lies where its origin does. A pointer
 * variable has a known place only if it never changes. A parameter has one if every caller is in
 * sight and they all agree. */
#include "analysis/facts.h"

ast_node *address_operand(const ast_node *node)
{
    return is_address(node->child->type) || !node->child->next ? node->child : node->child->next;
}

static origin trace_pointer(const ast_node *pointer, origin found);

static origin trace_object(const ast_node *lvalue, origin found)
{
    ast_node *node = unwrapped(lvalue);
    switch (node->kind) {
    case NODE_MEMBER:
        found.through_union |= node->symbol->in_union;
        return node->is_arrow ? trace_pointer(node->child, found)
                              : trace_object(node->child, found);
    case NODE_SUBSCRIPT:
    case NODE_DEREFERENCE:
        return trace_pointer(address_operand(node), found);
    case NODE_PART:
        return trace_object(node->child, found);
    default:
        found.node = node;
        return found;
    }
}

static origin trace_pointer(const ast_node *pointer, origin found)
{
    ast_node *node = unwrapped(pointer);
    if (node->type->kind == TYPE_ARRAY)
        return trace_object(node, found);
    if (node->kind == NODE_ADDRESS)
        return trace_object(node->child, found);
    if (node->kind == NODE_BINARY && node->type->kind == TYPE_POINTER)
        return trace_pointer(address_operand(node), found);
    if (node->kind == NODE_CAST && is_address(last_child(node)->type)) {
        found.through_cast = true;
        return trace_pointer(last_child(node), found);
    }
    found.node = node;
    found.is_pointer = true;
    return found;
}

origin origin_of_object(const ast_node *lvalue)
{
    return trace_object(lvalue, (origin){0});
}

origin origin_of_pointer(const ast_node *pointer)
{
    return trace_pointer(pointer, (origin){0});
}

static place meet(place one, place other)
{
    if (one == PLACE_PENDING || one == other)
        return other;
    return other == PLACE_PENDING ? one : PLACE_UNKNOWN;
}

static place place_of_variable(const ast_symbol *symbol)
{
    if (symbol->kind == SYMBOL_LOCAL)
        return PLACE_STACK;
    if (symbol->is_ignored ||
        (symbol->in_library && is_one_of(symbol->name, " stdin stdout stderr ")))
        return PLACE_EXEMPT;
    if (symbol->kind == SYMBOL_FUNCTION || symbol->type->is_const)
        return PLACE_CONSTANT;
    return symbol->is_thread_local ? PLACE_THREAD_LOCAL : PLACE_GLOBAL;
}

static bool calls_one_of(const ast_node *node, const char *names)
{
    return node->kind == NODE_CALL && node->call->callee &&
           is_one_of(node->call->callee->name, names);
}

static place target_of_origin(const analysis *facts, const ast_node *pointer)
{
    static const char tables[] = " __ctype_b_loc __ctype_tolower_loc __ctype_toupper_loc ";
    if (pointer->kind == NODE_NAME && is_stable(pointer->symbol))
        return pointer->symbol->variable->points_to;
    if (pointer->kind == NODE_CONDITIONAL)
        return meet(place_of_target(facts, child_at(pointer, 1)),
                    place_of_target(facts, child_at(pointer, 2)));
    if (calls_one_of(pointer, " __errno_location ") || calls_one_of(pointer, tables) ||
        (pointer->kind == NODE_DEREFERENCE && calls_one_of(unwrapped(pointer->child), tables)))
        return PLACE_EXEMPT;
    if (pointer->kind == NODE_MEMBER && g_str_equal(pointer->symbol->name, "data")) {
        place holder = place_of_object(facts, pointer);
        if (holder == PLACE_EVENT || holder == PLACE_PENDING)
            return holder == PLACE_EVENT ? PLACE_PAYLOAD : PLACE_PENDING;
    }
    return PLACE_UNKNOWN;
}

static place place_of_origin(const analysis *facts, origin from)
{
    if (from.is_pointer)
        return target_of_origin(facts, from.node);
    if (from.node->kind == NODE_NAME)
        return place_of_variable(from.node->symbol);
    if (from.node->kind != NODE_CHOICE)
        return from.node->kind == NODE_STRING ? PLACE_CONSTANT : PLACE_STACK;
    place shared = PLACE_PENDING;
    FOR_EACH_CHILD (choice, from.node)
        if (!choice->is_unevaluated)
            shared = meet(shared, place_of_object(facts, choice));
    return shared;
}

place place_of_object(const analysis *facts, const ast_node *lvalue)
{
    return place_of_origin(facts, origin_of_object(lvalue));
}

place place_of_target(const analysis *facts, const ast_node *pointer)
{
    return place_of_origin(facts, origin_of_pointer(pointer));
}

/* Forward code in another file passes only the engine's event as a pointer to an event. */
static void start_parameters(analysis *facts, const function_facts *function)
{
    bool is_open = function->is_exported || function->is_address_taken;
    const handler_slot *slot = function->slot;
    for (unsigned i = 0; i < function->parameters->len; i++) {
        const ast_symbol *parameter = function->parameters->pdata[i];
        place start = is_open ? PLACE_UNKNOWN : PLACE_PENDING;
        if (is_open && is_event_pointer(facts, parameter->type)) {
            start = PLACE_EVENT;
            facts->assumes_events = true;
        } else if (!is_open && slot && slot->role != SLOT_PLAIN) {
            start = (int)i < slot->parameter_count ? slot->parameters[i] : PLACE_UNKNOWN;
        }
        parameter->variable->points_to = start;
    }
}

static void pass_arguments(const analysis *facts, const ast_node *call, GPtrArray *due)
{
    function_facts *callee = call->call->callee->function;
    if (callee->is_exported || callee->is_address_taken)
        return;
    const ast_node *argument = call->child->next;
    bool changed = false;
    for (unsigned i = 0; i < callee->parameters->len; i++) {
        const ast_symbol *parameter = callee->parameters->pdata[i];
        place passed = argument && is_address(argument->type) ? place_of_target(facts, argument)
                                                              : PLACE_UNKNOWN;
        passed = meet(parameter->variable->points_to, passed);
        changed |= passed != parameter->variable->points_to;
        parameter->variable->points_to = passed;
        argument = argument ? argument->next : NULL;
    }
    if (changed)
        g_ptr_array_add(due, callee);
}

static void follow_function(const analysis *facts, const function_facts *function, GPtrArray *due)
{
    FOR_EACH_EVALUATED (node, function->body) {
        if (node->kind == NODE_VARIABLE && is_stable(node->symbol) &&
            node->symbol->type->kind == TYPE_POINTER) {
            variable_facts *variable = node->symbol->variable;
            variable->points_to = place_of_target(facts, variable->initialiser);
        } else if (node->kind == NODE_CALL && node->call->kind == CALL_DEFINED) {
            pass_arguments(facts, node, due);
        }
    }
}

/* A parameter changes at most twice, so each function is followed a bounded number of times. */
void find_places(analysis *facts)
{
    g_autoptr(GPtrArray) due = g_ptr_array_new();
    for (unsigned i = 0; i < facts->functions->len; i++) {
        function_facts *function = facts->functions->pdata[i];
        start_parameters(facts, function);
        if (function->is_wanted[TWC_WATCHED])
            g_ptr_array_add(due, function);
    }
    while (due->len > 0)
        follow_function(facts, g_ptr_array_remove_index(due, due->len - 1), due);
}
