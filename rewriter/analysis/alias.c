/* Decides whether two lvalues may share a byte. The answer is no only where C guarantees it. */
#include "analysis/planner.h"

/* The field that the lvalue is, or is an element of. */
static const ast_symbol *innermost_field(const ast_node *lvalue)
{
    const ast_node *node = unwrapped(lvalue);
    while (node->kind == NODE_SUBSCRIPT) {
        node = unwrapped(address_operand(node));
        if (node->type->kind != TYPE_ARRAY)
            return NULL;
    }
    return node->kind == NODE_MEMBER ? node->symbol : NULL;
}

static const ast_symbol *named_object(origin from)
{
    return !from.is_pointer && from.node->kind == NODE_NAME ? from.node->symbol : NULL;
}

static bool have_one_origin(origin one, origin other)
{
    return one.node->kind == NODE_NAME && other.node->kind == NODE_NAME &&
           one.node->symbol == other.node->symbol && !one.through_cast && !other.through_cast &&
           (!one.is_pointer || is_stable(one.node->symbol));
}

static bool are_different_objects(const planner *state, const ast_node *one, const ast_node *other)
{
    const ast_symbol *left = named_object(origin_of_object(one));
    const ast_symbol *right = named_object(origin_of_object(other));
    if (left && right)
        return left != right && !left->alias_name && !right->alias_name;
    return (left && place_of_object(state->facts, other) == PLACE_STATE) ||
           (right && place_of_object(state->facts, one) == PLACE_STATE);
}

static bool have_unrelated_types(const ast_type *one, const ast_type *other)
{
    bool has_byte = one->size == 1 || other->size == 1;
    return !has_byte && (one->kind != other->kind || one->size != other->size);
}

/* A cast from a pointer to void, such as a handler's state, gives memory its first type. */
static bool may_be_punned(origin from)
{
    if (from.through_cast || !from.is_pointer || from.node->kind != NODE_NAME)
        return from.through_cast;
    const variable_facts *variable = from.node->symbol->variable;
    const ast_node *value =
        variable && variable->initialiser ? unwrapped(variable->initialiser) : NULL;
    return value && value->kind == NODE_CAST && is_address(uncast(value)->type) &&
           uncast(value)->type->target->kind != TYPE_VOID;
}

bool may_overlap(const planner *state, const ast_node *one, const ast_node *other)
{
    if (are_different_objects(state, one, other))
        return false;
    origin left = origin_of_object(one), right = origin_of_object(other);
    if (left.through_union || right.through_union || !is_scalar(one->type) ||
        !is_scalar(other->type))
        return true;
    const ast_symbol *left_field = innermost_field(one), *right_field = innermost_field(other);
    if (left_field && right_field && left_field != right_field &&
        (left_field->record->identity == right_field->record->identity ||
         have_one_origin(left, right)))
        return false;
    /* Models do pun on their state through pointers, whatever the standard says. */
    bool are_both_state = place_of_object(state->facts, one) == PLACE_STATE &&
                          place_of_object(state->facts, other) == PLACE_STATE;
    return !state->facts->trusts_types || are_both_state || may_be_punned(left) ||
           may_be_punned(right) || !have_unrelated_types(one->type, other->type);
}
