/* Plans one write: inverted where that is exact, and otherwise saved without its address. */
#include "analysis/planner.h"

vantage vantage_for_write(const planner *state, const ast_node *lvalue, const ast_node *span,
                          origin *guard)
{
    *guard = (origin){0};
    if (place_of_object(state->facts, lvalue) != PLACE_STATE)
        *guard = origin_of_object(lvalue);
    return (vantage){span->first, span->last, guard->is_pointer ? guard->node : NULL, true};
}

/* Integer sums wrap round, so they can be taken back whatever is lost at the top. But a sum in a
 * wider signed type could overflow on the way back. */
static const char *why_inexact(const update *change)
{
    const ast_type *type = change->target->type;
    if (type->kind == TYPE_BOOL)
        return "a _Bool forgets what was added";
    if (type->kind != TYPE_INTEGER && type->kind != TYPE_POINTER)
        return "floating-point arithmetic rounds";
    if (type->is_volatile)
        return "the target is volatile";
    if (is_bit_field(change->target) && type->is_signed)
        return "the result is narrowed";
    if (!change->amount || type->kind == TYPE_POINTER)
        return NULL;
    const ast_node *amount = unwrapped(change->amount);
    if (amount->type->kind != TYPE_INTEGER && amount->type->kind != TYPE_BOOL)
        return "floating-point arithmetic rounds";
    bool is_small = amount->has_value && amount->value > -(1L << 15) && amount->value < 1L << 15;
    bool narrows = amount->type->size > type->size || is_bit_field(change->target);
    return narrows && !is_small ? "the result is narrowed" : NULL;
}

/* x = -x and x = ~x */
static bool is_own_inverse(const planner *state, const ast_node *writer)
{
    if (!op_is(writer, "="))
        return false;
    const ast_node *target = unwrapped(writer->child), *value = unwrapped(writer->child->next);
    return value->kind == NODE_UNARY && is_one_of(value->op, " - ~ ") &&
           target->type->kind == TYPE_INTEGER && !is_bit_field(target) && is_inert(target) &&
           same_tokens(state->unit, target, value->child);
}

static bool is_in_loop(const ast_node *node)
{
    while (node && !is_loop(node))
        node = node->parent;
    return node != NULL;
}

/* Null if it can be inverted. */
static const char *why_destructive(planner *state, const ast_node *writer, vantage from,
                                   update *change)
{
    if (!match_update(state->unit, writer, change))
        return op_is(writer, "=") ? "it overwrites the old value" : "the operator has no inverse";
    const char *reason = why_inexact(change);
    if (reason || !change->amount)
        return reason;
    from.is_address = false;
    /* A saved local is saved once, however often a loop uses it. */
    int limit = bits_of(change->target->type) + is_in_loop(writer);
    if (cost_to_recompute(state, change->amount, from) < limit)
        return NULL;
    from.last = from.first - 1;
    return cost_to_recompute(state, change->amount, from) < limit &&
                   !has_effects(state, change->amount)
               ? "the operand may alias what is written"
               : "the operand cannot be recomputed";
}

static int saved_bits(const ast_node *target)
{
    if (is_bit_field(target))
        return (int)(target->value % 8 + target->symbol->bit_width + 7) / 8 * 8;
    return target->type->size < 0 ? -1 : (int)MIN(target->type->size * 8, G_MAXINT);
}

static const char *with_place(planner *state, const ast_node *target, const char *reason)
{
    if (place_of_object(state->facts, target) != PLACE_GLOBAL)
        return reason;
    return "a global: the first write to one moves the run to watched code";
}

undo_step *plan_write(planner *state, ast_node *writer, const ast_node *whole)
{
    ast_node *target = unwrapped(writer->child);
    place where = place_of_object(state->facts, target);
    if (where != PLACE_STATE && where != PLACE_UNKNOWN && where != PLACE_GLOBAL) {
        give_up(state, "its target is not LP state");
        return NULL;
    }
    undo_step *step = new_step(state, STEP_INVERT, writer);
    vantage from = vantage_for_write(state, target, whole, &step->guard);
    if (!provide_address(state, writer->child, from))
        return NULL;
    bool toggles = is_own_inverse(state, writer);
    const char *reason = toggles ? NULL : why_destructive(state, writer, from, &step->change);
    if (toggles) {
        step->kind = STEP_TOGGLE;
        step->node = writer;
    } else if (reason) {
        step->kind = STEP_RESTORE;
        step->node = target;
        step->count = saved_bits(target);
        notes_of(state, target)->is_saved = true;
    } else if (step->change.amount) {
        rely_on(state, step->change.amount);
    }
    add_remark(state, writer, reason ? "saved" : "inverted", (int)step->count,
               with_place(state, target, reason ? reason : "a constructive update"));
    return step;
}

static const ast_node *plain_assignment(const ast_node *statement)
{
    if (!statement || statement->kind != NODE_EXPRESSION_STATEMENT)
        return NULL;
    const ast_node *assignment = unwrapped(statement->child);
    return op_is(assignment, "=") ? assignment : NULL;
}

/* `T t = value;` or `t = value;`, for a local t. */
static const ast_symbol *match_holder(const ast_node *statement, ast_node **value)
{
    const ast_node *assignment = plain_assignment(statement);
    const ast_node *holder = assignment ? unwrapped(assignment->child) : statement->child;
    if (assignment && holder->kind == NODE_NAME)
        *value = assignment->child->next;
    else if (statement->kind == NODE_DECLARATION && holder && !holder->next &&
             holder->kind == NODE_VARIABLE)
        *value = child_in_role(holder, ROLE_INIT);
    return *value && holder->symbol->kind == SYMBOL_LOCAL ? holder->symbol : NULL;
}

static bool is_swappable(const planner *state, const ast_node *lvalue, const ast_type *type)
{
    bool is_word = type->kind == TYPE_INTEGER || type->kind == TYPE_POINTER ||
                   (type->kind == TYPE_REAL && type->size <= 8);
    return is_word && lvalue->type->identity == type->identity && !is_bit_field(lvalue) &&
           effect_of(state->facts, lvalue) == EFFECT_WRITE && is_inert(lvalue) &&
           !origin_of_object(lvalue).through_union && !origin_of_object(lvalue).through_cast;
}

undo_step *plan_swap(planner *state, const ast_node *first)
{
    ast_node *held = NULL;
    const ast_node *second = plain_assignment(first->next);
    const ast_node *third = second ? plain_assignment(first->next->next) : NULL;
    const ast_symbol *holder = third ? match_holder(first, &held) : NULL;
    if (!holder || unwrapped(third->child->next)->kind != NODE_NAME ||
        unwrapped(third->child->next)->symbol != holder)
        return NULL;
    ast_node *one = unwrapped(second->child), *other = unwrapped(third->child);
    if (!same_tokens(state->unit, held, one) ||
        !same_tokens(state->unit, second->child->next, other) ||
        !is_swappable(state, one, holder->type) || !is_swappable(state, other, holder->type))
        return NULL;

    ast_node span = {.first = first->first, .last = third->last, .type = holder->type};
    origin guard, other_guard;
    vantage from = vantage_for_write(state, one, &span, &guard);
    vantage_for_write(state, other, &span, &other_guard);
    bool share_guard = guard.node && other_guard.node
                           ? same_tokens(state->unit, guard.node, other_guard.node)
                           : guard.node == other_guard.node;
    if (!share_guard ||
        cost_of_address(state, one, from) + cost_of_address(state, other, from) >= IMPOSSIBLE)
        return NULL;
    rely_on(state, one);
    rely_on(state, other);
    undo_step *step = new_step(state, STEP_SWAP, first);
    step->node = one;
    step->other = other;
    step->guard = guard;
    add_remark(state, &span, "inverted", 0, "a swap is its own inverse");
    return step;
}
