/* Decides how reverse code gets a value that forward code had: by evaluating the expression again,
 * or from the tape.
 *
 * It can be evaluated again if it is made of constants, of locals that never change, and of memory
 * that is still there and still the same. Memory behind an unknown pointer may have been a caller's
 * local, so it is read only under a test that the pointer is owned. For the same reason such a
 * pointer may reach reverse code as a mere "not owned", and is good only as an address. */
#include "analysis/planner.h"

int bits_of(const ast_type *type)
{
    return type->kind == TYPE_BOOL ? 1 : (int)MIN(type->size * 8, IMPOSSIBLE);
}

static int sum(int one, int other)
{
    return MIN(one + other, IMPOSSIBLE);
}

static bool is_storable(const ast_type *type)
{
    return type->spelling && is_scalar(type);
}

local_plan *local_plan_of(const planner *state, const ast_symbol *variable)
{
    variable_facts *facts = variable_of(state->facts, (ast_symbol *)variable);
    if (!facts->plan)
        facts->plan = UNIT_NEW(state->unit, local_plan);
    return facts->plan;
}

/* A local is recomputed at the end of its scope, since that is where reverse code enters it. */
static void settle_local(planner *state, const ast_symbol *variable, local_plan *plan)
{
    const ast_node *initialiser = variable->variable->initialiser;
    plan->is_costed = true;
    plan->cost = IMPOSSIBLE; /* in case the initialiser names the variable itself */
    int recomputed = IMPOSSIBLE;
    vantage from = {variable->token, plan->scope_end, NULL, true};
    if (initialiser && (variable->type->kind != TYPE_REAL || unwrapped(initialiser)->access))
        recomputed = cost_to_recompute(state, initialiser, from);
    int saved = plan->is_hidden ? IMPOSSIBLE : bits_of(variable->type);
    plan->is_saved = saved <= recomputed;
    from.is_address = false;
    plan->is_faithful = plan->is_saved || variable->type->kind != TYPE_POINTER ||
                        cost_to_recompute(state, initialiser, from) < IMPOSSIBLE;
    plan->cost = MIN(saved, recomputed);
}

static int cost_of_local(planner *state, const ast_node *name, vantage from)
{
    const ast_symbol *variable = name->symbol;
    local_plan *plan = local_plan_of(state, variable);
    if (name->first < plan->supplied_from)
        return IMPOSSIBLE;
    if (!plan->is_supplied) {
        if (!plan->scope_end || !is_stable(variable) || !is_storable(variable->type))
            return IMPOSSIBLE;
        if (!plan->is_costed)
            settle_local(state, variable, plan);
    }
    if (!plan->is_faithful && !from.is_address)
        return IMPOSSIBLE;
    return plan->is_supplied || plan->is_needed ? 0 : plan->cost;
}

static bool is_still_there(planner *state, const ast_node *lvalue, vantage from,
                           const ast_node *except)
{
    origin root = origin_of_object(lvalue);
    switch (place_of_object(state->facts, lvalue)) {
    case PLACE_EVENT:
    case PLACE_PAYLOAD:
    case PLACE_CONSTANT:
        return true;
    case PLACE_GLOBAL:
        if (!state->facts->target->stops_at_foreign_write)
            return false;
        return is_fixed_global(root) || !may_be_overwritten(state, lvalue, from, except);
    case PLACE_STATE:
        return !may_be_overwritten(state, lvalue, from, except);
    case PLACE_UNKNOWN:
        return from.guard && root.is_pointer && same_tokens(state->unit, root.node, from.guard) &&
               !may_be_overwritten(state, lvalue, from, except);
    default:
        return false;
    }
}

static int cost_of_read(planner *state, const ast_node *lvalue, vantage from,
                        const ast_node *except)
{
    if (lvalue->type->is_volatile || !is_still_there(state, lvalue, from, except))
        return IMPOSSIBLE;
    from.is_address = true;
    return cost_of_address(state, lvalue, from);
}

static vantage as_value(vantage from)
{
    from.is_address = false;
    return from;
}

/* A static local is moved to file scope unless it depends on local names. */
static bool uses_local_name(const planner *state, int first, int last)
{
    for (int i = first; i <= last; i++) {
        const c_token *token = token_of(state->unit, i);
        if (g_str_equal(token->text, "{") ||
            (token->symbol && token->symbol->in_function && !token->replacement))
            return true;
    }
    return false;
}

int cost_of_address(planner *state, const ast_node *lvalue, vantage from)
{
    const ast_node *node = unwrapped(lvalue);
    if (lvalue->kind == NODE_WRAPPER && node->parent->child != node)
        return IMPOSSIBLE;
    switch (node->kind) {
    case NODE_NAME:
        return uses_local_name(state, node->first, node->last) ? IMPOSSIBLE : 0;
    case NODE_MEMBER:
        return node->is_arrow ? cost_to_recompute(state, node->child, from)
                              : cost_of_address(state, node->child, from);
    case NODE_SUBSCRIPT:
    case NODE_DEREFERENCE: {
        int cost = 0;
        FOR_EACH_CHILD (child, node)
            cost = sum(cost, cost_to_recompute(state, child,
                                               is_address(child->type) ? from : as_value(from)));
        return cost;
    }
    default:
        return IMPOSSIBLE;
    }
}

/* The value of `x++` is x - 1 for as long as the increment has not been undone. */
static int cost_of_increment(planner *state, const ast_node *node, vantage from)
{
    const ast_node *operand = unwrapped(node->child);
    bool is_exact = operand->type->kind == TYPE_POINTER ||
                    (operand->type->kind == TYPE_INTEGER && operand->type->size >= 4);
    if (!is_exact || is_bit_field(operand) || effect_of(state->facts, operand) != EFFECT_WRITE)
        return IMPOSSIBLE;
    return cost_of_read(state, operand, from, operand);
}

/* Two copies of a floating-point calculation may be compiled to round differently. */
static int cost_of_operation(planner *state, const ast_node *node, vantage from)
{
    if (node->type->kind != TYPE_BOOL && node->type->kind != TYPE_INTEGER &&
        node->type->kind != TYPE_POINTER)
        return IMPOSSIBLE;
    int cost = 0;
    FOR_EACH_CHILD (child, node) {
        bool carries_address = node->type->kind == TYPE_POINTER && is_address(child->type) &&
                               (node->kind == NODE_BINARY || node->kind == NODE_CAST);
        bool is_optional =
            child != node->child && (node->kind == NODE_LOGICAL || node->kind == NODE_CONDITIONAL);
        if (is_optional && contains_kind(child, NODE_INCREMENT))
            return IMPOSSIBLE;
        cost = sum(cost, cost_to_recompute(state, child, carries_address ? from : as_value(from)));
    }
    return cost;
}

/* Drawing again takes longer than popping a bit, so it is given a small cost. */
static int cost_of_call(planner *state, const ast_node *node, vantage from)
{
    enum { REDRAW_COST = 2 };
    int cost = 0;
    if (node->call->api && node->call->api->effect == API_DRAW && is_only_draw(state, node, from))
        cost = REDRAW_COST;
    else if (!is_repeatable(state->facts, node) ||
             uses_local_name(state, node->first, node->child->last))
        return IMPOSSIBLE;
    for (const ast_node *argument = node->child->next; argument; argument = argument->next)
        cost = sum(cost, cost_to_recompute(state, argument, as_value(from)));
    return cost;
}

int cost_to_recompute(planner *state, const ast_node *node, vantage from)
{
    if (node->is_unevaluated)
        return IMPOSSIBLE;
    if (node->kind == NODE_NAME && node->symbol->kind == SYMBOL_LOCAL)
        return cost_of_local(state, node, from);
    switch (node->kind) {
    case NODE_CONSTANT:
        return uses_local_name(state, node->first, node->last) ? IMPOSSIBLE : 0;
    case NODE_WRAPPER:
        return node->child->next ? IMPOSSIBLE : cost_to_recompute(state, node->child, from);
    case NODE_NAME:
    case NODE_MEMBER:
    case NODE_SUBSCRIPT:
    case NODE_DEREFERENCE:
        return node->access ? cost_of_read(state, node, from, NULL)
                            : cost_of_address(state, node, from);
    case NODE_ADDRESS:
        return cost_of_address(state, node->child, from);
    case NODE_INCREMENT:
        return cost_of_increment(state, node, from);
    case NODE_CAST:
        if (uses_local_name(state, node->first, last_child(node)->first - 1))
            return IMPOSSIBLE;
        return cost_of_operation(state, node, from);
    case NODE_UNARY:
    case NODE_BINARY:
    case NODE_LOGICAL:
    case NODE_CONDITIONAL:
        return cost_of_operation(state, node, from);
    case NODE_CALL:
        return cost_of_call(state, node, from);
    default:
        return IMPOSSIBLE;
    }
}

void rely_on(planner *state, const ast_node *expression)
{
    FOR_EACH_EVALUATED (node, expression) {
        if (node->kind != NODE_NAME || node->symbol->kind != SYMBOL_LOCAL)
            continue;
        local_plan *plan = local_plan_of(state, node->symbol);
        if (plan->is_needed)
            continue;
        plan->is_needed = true;
        g_ptr_array_add(state->needed, plan);
        if (!plan->is_supplied && !plan->is_saved)
            rely_on(state, node->symbol->variable->initialiser);
    }
}

static bool capture(planner *state, ast_node *expression, const char *stem, const char *type,
                    int width)
{
    temporary *holder = new_temporary(state, stem, type, width == 1);
    holder->width = width;
    notes_of(state, expression)->capture = holder;
    g_ptr_array_add(state->captured, holder);
    return true;
}

bool capture_truth(planner *state, ast_node *condition)
{
    return capture(state, condition, "taken", "_Bool", 1);
}

bool provide_value(planner *state, ast_node *expression, vantage from, const char *stem)
{
    const ast_type *type = expression->converted;
    int saved = is_storable(type) ? bits_of(type) : IMPOSSIBLE - 1;
    if (cost_to_recompute(state, expression, from) <= saved) {
        rely_on(state, expression);
        return true;
    }
    if (!is_storable(type))
        return give_up(state, "it needs a value whose type has no name outside the function");
    add_remark(state, expression, "saved", saved, "reverse code needs it and cannot recompute it");
    return capture(state, expression, stem, type->spelling, saved);
}

/* The origin must stay visible to reverse code, which may have to test it. */
static bool provide_pointer(planner *state, ast_node *pointer, vantage from)
{
    ast_node *node = unwrapped(pointer);
    if (pointer->kind == NODE_WRAPPER && node->parent->child != node)
        return give_up(state, "its target is chosen by type");
    if (node->type->kind == TYPE_ARRAY)
        return provide_address(state, node, from);
    if (origin_of_pointer(node).node == node)
        return provide_value(state, node, from, "pointer");
    if (node->kind == NODE_ADDRESS)
        return provide_address(state, node->child, from);
    if (node->kind == NODE_CAST) {
        if (node->child->next || uses_local_name(state, node->first, node->child->first - 1))
            return give_up(state, "its target's type has no name outside the function");
        return provide_pointer(state, node->child, from);
    }
    ast_node *base = address_operand(node);
    ast_node *offset = base == node->child ? base->next : node->child;
    return provide_pointer(state, base, from) &&
           provide_value(state, offset, as_value(from), "index");
}

bool provide_address(planner *state, ast_node *lvalue, vantage from)
{
    ast_node *node = unwrapped(lvalue);
    if (node->kind == NODE_NAME || (lvalue->kind == NODE_WRAPPER && node->parent->child != node))
        return cost_of_address(state, lvalue, from) == 0 ||
               give_up(state, "reverse code cannot name its target");
    if (node->kind == NODE_MEMBER && !node->is_arrow)
        return provide_address(state, node->child, from);
    if (node->kind == NODE_MEMBER || node->kind == NODE_DEREFERENCE)
        return provide_pointer(state, node->child, from);
    if (node->kind != NODE_SUBSCRIPT)
        return give_up(state, "reverse code cannot name its target");
    ast_node *base = address_operand(node);
    ast_node *index = base == node->child ? base->next : node->child;
    return provide_pointer(state, base, from) &&
           provide_value(state, index, as_value(from), "index");
}
