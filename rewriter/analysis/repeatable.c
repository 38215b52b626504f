/* Finds the calls that reverse code can simply make again: short ones whose answer depends on
 * nothing but their arguments. */
#include "analysis/planner.h"

bool is_fixed_global(origin from)
{
    if (from.is_pointer || from.node->kind != NODE_NAME)
        return false;
    const ast_symbol *global = from.node->symbol;
    const variable_facts *variable = global->variable;
    return !global->is_external && !(variable && (variable->is_modified || variable->is_addressed));
}

static bool reads_what_stays(const analysis *facts, const ast_node *lvalue)
{
    origin from = origin_of_object(lvalue);
    place where = place_of_object(facts, lvalue);
    if (from.is_pointer || lvalue->type->is_volatile)
        return false;
    return where == PLACE_STACK || where == PLACE_CONSTANT ||
           (where == PLACE_GLOBAL && facts->target->stops_at_foreign_write &&
            is_fixed_global(from));
}

/* An inlined copy of a floating-point calculation may round differently. */
static bool is_repeatable_node(const analysis *facts, const ast_node *node)
{
    switch (node->kind) {
    case NODE_CALL:
        return is_repeatable(facts, node);
    case NODE_BINARY:
    case NODE_ASSIGNMENT:
        return op_is(node, "=") || node->type->kind == TYPE_POINTER ||
               (node->type->kind == TYPE_INTEGER &&
                node->child->next->converted->kind != TYPE_REAL);
    case NODE_OTHER:
    case NODE_ATOMIC:
    case NODE_ADDRESS:
    case NODE_ASM:
    case NODE_GOTO:
        return false;
    default:
        return !is_loop(node) && (!node->access || reads_what_stays(facts, node));
    }
}

bool is_repeatable(const analysis *facts, const ast_node *call)
{
    if (call->call->api)
        return call->call->api->effect == API_QUERY;
    function_facts *callee = call->call->kind == CALL_DEFINED ? call->call->callee->function : NULL;
    if (!callee || callee->differs[TWC_REVERSE] || !is_scalar(call->type) ||
        call->type->kind == TYPE_POINTER)
        return false;
    if (!callee->is_repeatability_known) {
        callee->is_repeatability_known = true; /* so a recursive one is not */
        FOR_EACH_EVALUATED (node, callee->body)
            if (!is_repeatable_node(facts, node))
                return false;
        callee->is_repeatable = true;
    }
    return callee->is_repeatable;
}
