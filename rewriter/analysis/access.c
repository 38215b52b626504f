/* Marks each lvalue as read, written or both, and notes which variables change and which
 * statements a jump can leave. */
#include "analysis/facts.h"

#include <string.h>

variable_facts *variable_of(const analysis *facts, ast_symbol *symbol)
{
    if (!symbol->variable)
        symbol->variable = UNIT_NEW(facts->unit, variable_facts);
    return symbol->variable;
}

bool is_stable(const ast_symbol *symbol)
{
    const variable_facts *variable = symbol->variable;
    return symbol->kind == SYMBOL_LOCAL && variable && !variable->is_modified &&
           !variable->is_addressed && !symbol->type->is_volatile && !symbol->cleanup &&
           (variable->is_parameter || variable->initialiser);
}

/* An operand of asm follows its constraint and a parenthesis. */
static access_mode asm_access(const ast_unit *unit, const ast_node *operand)
{
    return strpbrk(token_of(unit, operand->first - 2)->text, "=+") ? ACCESS_UPDATE : ACCESS_READ;
}

static access_mode access_by_parent(const ast_unit *unit, const ast_node *node)
{
    const ast_node *parent = node->parent;
    switch (parent->kind) {
    case NODE_WRAPPER:
    case NODE_CHOICE:
        return access_by_parent(unit, parent);
    case NODE_PART: {
        access_mode access = node == parent->child ? access_by_parent(unit, parent) : ACCESS_READ;
        return access == ACCESS_WRITE ? ACCESS_UPDATE : access;
    }
    case NODE_ADDRESS:
        return ACCESS_NONE;
    case NODE_MEMBER:
        return parent->is_arrow ? ACCESS_READ : ACCESS_NONE;
    case NODE_INCREMENT:
        return ACCESS_UPDATE;
    case NODE_ASSIGNMENT:
        if (node != parent->child)
            return ACCESS_READ;
        return op_is(parent, "=") ? ACCESS_WRITE : ACCESS_UPDATE;
    case NODE_ASM:
        return asm_access(unit, node);
    default:
        return ACCESS_READ;
    }
}

static void mark_lvalue(const analysis *facts, const function_facts *function, ast_node *node)
{
    type_kind type = node->type->kind;
    if (type != TYPE_ARRAY && type != TYPE_FUNCTION && type != TYPE_VOID)
        node->access = access_by_parent(facts->unit, node);
    const ast_node *user = user_of(node);
    bool is_addressed = user->kind == NODE_ADDRESS || user->kind == NODE_CHOICE ||
                        (type == TYPE_ARRAY && user->kind != NODE_SUBSCRIPT);
    if (node->access < ACCESS_WRITE && !is_addressed)
        return;
    origin from = origin_of_object(node);
    if (from.is_pointer || from.node->kind != NODE_NAME ||
        from.node->symbol->kind == SYMBOL_FUNCTION)
        return;
    if (from.node->symbol->kind == SYMBOL_GLOBAL && !function->is_wanted[TWC_LOGGED])
        return;
    variable_facts *variable = variable_of(facts, from.node->symbol);
    variable->is_addressed |= is_addressed;
    variable->is_modified |= !is_addressed;
}

/* The forms without _n take and return their values through pointers. */
static void mark_atomic(ast_node *node)
{
    const char *name = strstr(node->op, "atomic_") + strlen("atomic_");
    bool is_generic = g_str_has_prefix(node->op, "__atomic_") && !g_str_has_suffix(name, "_n");
    access_mode accesses[3] = {ACCESS_UPDATE};
    if (g_str_has_prefix(name, "load")) {
        accesses[0] = ACCESS_READ;
        accesses[1] = is_generic ? ACCESS_WRITE : ACCESS_NONE;
    } else if (g_str_has_prefix(name, "store") || g_str_equal(name, "init")) {
        accesses[0] = ACCESS_WRITE;
        accesses[1] = is_generic ? ACCESS_READ : ACCESS_NONE;
    } else if (g_str_has_prefix(name, "compare_exchange")) {
        accesses[1] = ACCESS_UPDATE;
        accesses[2] = is_generic ? ACCESS_READ : ACCESS_NONE;
    } else if (g_str_has_prefix(name, "exchange") && is_generic) {
        accesses[1] = ACCESS_READ;
        accesses[2] = ACCESS_WRITE;
    }
    ast_node *argument = node->child;
    for (size_t i = 0; argument && i < G_N_ELEMENTS(accesses); i++, argument = argument->next)
        argument->target_access = accesses[i];
}

/* These two take a pointer to void, and mean one byte. */
static void mark_flag_builtin(const ast_node *call)
{
    if (call->call->callee && call->child->next &&
        is_one_of(call->call->callee->name, " __atomic_test_and_set __atomic_clear "))
        call->child->next->target_access = ACCESS_UPDATE;
}

ast_node *jump_target(const ast_node *jump)
{
    ast_node *target = jump->parent;
    for (const ast_node *from = jump; target->kind != NODE_FUNCTION; target = target->parent) {
        bool takes_jump =
            is_loop(target) || (target->kind == NODE_SWITCH && jump->kind == NODE_BREAK);
        if (jump->kind != NODE_RETURN && takes_jump && from->role == ROLE_BODY)
            break;
        from = target;
    }
    return target;
}

static void mark_jump(ast_node *jump)
{
    ast_node *target = jump_target(jump);
    target->is_broken |= jump->kind == NODE_BREAK;
    for (ast_node *left = jump; left != target; left = left->parent)
        left->may_jump = true;
}

bool always_jumps(const ast_node *statement)
{
    const ast_node *last = last_child(statement);
    switch (statement->kind) {
    case NODE_BREAK:
    case NODE_CONTINUE:
    case NODE_RETURN:
        return true;
    case NODE_BLOCK:
        return last && always_jumps(last);
    case NODE_IF:
        return last->role == ROLE_ELSE && always_jumps(child_in_role(statement, ROLE_BODY)) &&
               always_jumps(last);
    case NODE_EXPRESSION_STATEMENT:
        last = uncast(last);
        return last->kind == NODE_CALL && last->call->callee && last->call->callee->never_returns;
    default:
        return false;
    }
}

void mark_accesses(analysis *facts, const function_facts *function)
{
    FOR_EACH_EVALUATED (node, function->node) {
        switch (node->kind) {
        case NODE_NAME:
        case NODE_MEMBER:
        case NODE_SUBSCRIPT:
        case NODE_DEREFERENCE:
            mark_lvalue(facts, function, node);
            break;
        case NODE_ATOMIC:
            mark_atomic(node);
            break;
        case NODE_CALL:
            mark_flag_builtin(node);
            break;
        case NODE_VARIABLE:
            variable_of(facts, node->symbol)->initialiser = child_in_role(node, ROLE_INIT);
            break;
        case NODE_BREAK:
        case NODE_CONTINUE:
        case NODE_RETURN:
            mark_jump(node);
            break;
        default:
            break;
        }
    }
}

bool is_value_unused(const ast_node *expression)
{
    const ast_node *parent = expression->parent;
    switch (parent->kind) {
    case NODE_EXPRESSION_STATEMENT: {
        const ast_node *statement = parent;
        while (statement->parent->kind == NODE_LABEL)
            statement = statement->parent;
        const ast_node *owner = statement->parent->parent;
        bool gives_value = !statement->next && owner && owner->kind == NODE_STATEMENT_EXPRESSION;
        return !gives_value || is_value_unused(owner);
    }
    case NODE_FOR:
        return expression->role != ROLE_CONDITION;
    case NODE_COMMA:
        return expression->next || is_value_unused(parent);
    case NODE_WRAPPER:
        return is_value_unused(parent);
    case NODE_CAST:
        return parent->type->kind == TYPE_VOID;
    default:
        return false;
    }
}

/* x = x + e, x = e + x and their like. */
static bool match_spelt_out(const ast_unit *unit, const ast_node *node, update *found)
{
    const ast_node *value = unwrapped(node->child->next);
    if (value->kind != NODE_BINARY || !is_one_of(value->op, " + - ^ ") || !is_inert(found->target))
        return false;
    found->op = value->op[0];
    if (same_tokens(unit, found->target, value->child))
        found->amount = value->child->next;
    else if (found->op != '-' && same_tokens(unit, found->target, value->child->next))
        found->amount = value->child;
    else
        return false;
    /* Anything else might change the target between its read and its write. */
    FOR_EACH_EVALUATED (part, found->amount) {
        bool is_known_call = part->kind == NODE_CALL &&
                             (part->call->kind == CALL_API || part->call->kind == CALL_HARMLESS);
        if (!is_known_call && (part->kind == NODE_CALL || part->kind == NODE_STATEMENT_EXPRESSION))
            return false;
    }
    return true;
}

bool match_update(const ast_unit *unit, const ast_node *node, update *found)
{
    if (node->kind != NODE_INCREMENT && node->kind != NODE_ASSIGNMENT)
        return false;
    *found = (update){unwrapped(node->child), node->child->next, node->op[0]};
    return op_is(node, "=") ? match_spelt_out(unit, node, found) : strchr("+-^", found->op) != NULL;
}

static bool is_summable(const ast_type *type)
{
    return type->kind == TYPE_REAL || (type->kind == TYPE_INTEGER && type->size <= 8);
}

/* The object is the first argument, and the amount the second. */
static bool match_atomic_sum(const ast_node *node, update *found)
{
    const char *name = node->op;
    ast_node *pointer = node->child;
    if (node->kind == NODE_CALL && node->call->callee &&
        g_str_has_prefix(node->call->callee->name, "__sync_")) {
        name = node->call->callee->name;
        pointer = pointer->next;
    } else if (node->kind != NODE_ATOMIC) {
        return false;
    }
    if ((!strstr(name, "_add") && !strstr(name, "_sub")) || !pointer || !pointer->next)
        return false;
    *found = (update){pointer, pointer->next, strstr(name, "_add") ? '+' : '-'};
    const ast_node *order = found->amount->next;
    return is_address(pointer->type) && pointer->type->target->kind == TYPE_INTEGER &&
           is_summable(pointer->type->target) && (!order || is_inert(order));
}

bool match_sum(const ast_unit *unit, const ast_node *node, update *found)
{
    if (match_atomic_sum(node, found))
        return is_value_unused(node);
    if (!match_update(unit, node, found) || found->op == '^' || !is_value_unused(node))
        return false;
    const ast_node *target = found->target;
    if (target->access == ACCESS_NONE || !is_summable(target->type) || is_bit_field(target))
        return false;
    const ast_type *amount = found->amount ? found->amount->type : target->type;
    if (amount->kind == TYPE_REAL)
        return target->type->kind == TYPE_REAL;
    return is_summable(amount) || amount->kind == TYPE_BOOL;
}
