/* Plans the effects within one expression.
 *
 * C leaves the order of most operands open, and forward code must not change the compiler's
 * choice. So operands are planned together only where their order cannot matter: draws commute with
 * everything, and unsequenced writes are to different objects, but only one operand may use the
 * tape, and a call must be alone. */
#include "analysis/planner.h"

typedef struct {
    step_list steps;
    bool writes, uses_tape, calls;
} fragment;

static bool plan_part(planner *state, ast_node *node, const ast_node *whole, fragment *result);

static void prepend(fragment *earlier, const fragment *later)
{
    earlier->steps = join_steps(later->steps, earlier->steps);
    earlier->writes |= later->writes;
    earlier->uses_tape |= later->uses_tape;
    earlier->calls |= later->calls;
}

static bool are_independent(const fragment *one, const fragment *other)
{
    return !(one->uses_tape && other->uses_tape) && !(one->calls && other->writes) &&
           !(one->writes && other->calls);
}

static bool plan_operands(planner *state, ast_node *node, const ast_node *whole, fragment *result)
{
    FOR_EACH_CHILD (child, node) {
        fragment operand = {0};
        if (!plan_part(state, child, whole, &operand))
            return false;
        if (node->kind != NODE_COMMA && !are_independent(result, &operand))
            return give_up(state, "the order of its effects is up to the compiler");
        prepend(result, &operand);
    }
    return true;
}

static bool plan_choice(planner *state, ast_node *node, const ast_node *whole, fragment *result)
{
    ast_node *condition = node->child, *second = condition->next;
    fragment arms[2] = {0};
    if (!plan_part(state, condition, whole, result) ||
        !plan_part(state, second, whole, &arms[op_is(node, "||")]) ||
        (second->next && !plan_part(state, second->next, whole, &arms[1])))
        return false;
    if (!arms[0].steps.first && !arms[1].steps.first)
        return true;
    if (op_is(node, "?:"))
        return give_up(state, "it has an effect after ?:");
    undo_step *step = new_step(state, STEP_BRANCH, node);
    step->body = arms[0].steps.first;
    step->otherwise = arms[1].steps.first;
    if (cost_to_recompute(state, condition, (vantage){whole->first, whole->last, NULL, false})) {
        capture_truth(state, condition);
        step->popped = condition->notes->capture;
        add_remark(state, condition, "branch", 1, "which way it went");
    } else {
        rely_on(state, condition);
        step->node = condition;
    }
    prepend(&arms[0], &(fragment){.writes = arms[1].writes,
                                  .uses_tape = arms[1].uses_tape,
                                  .calls = arms[1].calls});
    arms[0].steps = single_step(step);
    prepend(result, &arms[0]);
    return true;
}

/* The old value must go on the tape after whatever the right side does. Putting that side first
 * changes nothing only if the target's address does not depend on it. */
static bool order_assignment(planner *state, ast_node *writer, const ast_node *whole)
{
    const ast_type *type = writer->child->next->converted;
    vantage from = {whole->first, whole->last, NULL, true};
    if (!type->spelling || type->kind == TYPE_RECORD || !is_inert(writer->child) ||
        cost_of_address(state, writer->child, from) >= IMPOSSIBLE)
        return give_up(state, "the order of its effects is up to the compiler");
    notes_of(state, writer)->precompute = new_temporary(state, "value", type->spelling, 0);
    return true;
}

static bool plan_writer(planner *state, ast_node *writer, const ast_node *whole, fragment *result)
{
    fragment value = {0};
    ast_node *target = unwrapped(writer->child), *right = writer->child->next;
    if (!plan_operands(state, target, whole, result) ||
        (right && !plan_part(state, right, whole, &value)))
        return false;
    if (!are_independent(result, &value))
        return give_up(state, "the order of its effects is up to the compiler");
    undo_step *step = plan_write(state, writer, whole);
    if (!step)
        return false;
    bool saves = step->kind == STEP_RESTORE;
    if (saves && (value.uses_tape || value.writes) && !order_assignment(state, writer, whole))
        return false;
    prepend(result, &value);
    prepend(result, &(fragment){single_step(step), true, saves, false});
    return true;
}

passing argument_passing(const analysis *facts, const ast_node *call, const ast_node *argument,
                         unsigned index)
{
    const ast_type *type = argument->converted;
    bool is_open = true;
    if (call->call->kind == CALL_DEFINED) {
        const function_facts *callee = call->call->callee->function;
        const variable_facts *parameter =
            ((ast_symbol *)callee->parameters->pdata[index])->variable;
        if (!is_passed(parameter->plan))
            return callee->plan->keeps_signature ? PASS_ZERO : PASS_NOTHING;
        is_open = !parameter->plan->is_faithful;
    } else if (type->kind != TYPE_POINTER || type->target->kind == TYPE_FUNCTION) {
        return PASS_ZERO;
    }
    if (!is_open || !is_address(argument->type))
        return PASS_VALUE;
    place where = place_of_target(facts, argument);
    return where == PLACE_STACK || where == PLACE_CONSTANT || where == PLACE_EXEMPT ? PASS_NOT_OWNED
                                                                                    : PASS_VALUE;
}

/* A call from within the callee comes before the callee's needs are known. */
static void need_all_supplied(const function_facts *callee)
{
    for (unsigned i = 0; i < callee->parameters->len; i++) {
        local_plan *plan = ((ast_symbol *)callee->parameters->pdata[i])->variable->plan;
        plan->is_promised = plan->is_supplied;
    }
}

static bool can_reverse_call(planner *state, const ast_node *call)
{
    const ast_symbol *callee = call->call->callee;
    if (!callee->type->is_prototyped &&
        !(callee->function && !call->child->next && callee->function->parameters->len == 0))
        return give_up(state, "the callee has no fixed list of parameters");
    unsigned count = 0;
    for (const ast_node *argument = call->child->next; argument; argument = argument->next) {
        if (!argument->converted->spelling && argument->converted->kind != TYPE_POINTER)
            return give_up(state, "an argument's type has no name");
        if (is_event_pointer(state->facts, argument->converted) &&
            place_of_target(state->facts, argument) != PLACE_EVENT)
            return give_up(state, "it is handed an event of the model's own making");
        count++;
    }
    return !callee->function || count == callee->function->parameters->len ||
           give_up(state, "the arguments do not match the parameters");
}

static bool plan_call(planner *state, ast_node *call, const ast_node *whole, fragment *result)
{
    if (!can_reverse_call(state, call))
        return false;
    const function_facts *callee =
        call->call->kind == CALL_DEFINED ? call->call->callee->function : NULL;
    if (callee && !callee->plan->is_finished)
        need_all_supplied(callee);
    unsigned index = 0;
    for (ast_node *argument = call->child->next; argument; argument = argument->next, index++) {
        vantage from = {whole->first, whole->last, NULL, argument->converted->kind == TYPE_POINTER};
        if (argument_passing(state->facts, call, argument, index) == PASS_VALUE &&
            !provide_value(state, argument, from, "argument"))
            return false;
    }
    undo_step *step = new_step(state, STEP_CALL, call);
    step->node = call;
    add_remark(state, call, "reversed", 0, "by the callee's reverse function");
    prepend(result, &(fragment){single_step(step), true, true, true});
    return true;
}

static void plan_draws(planner *state, const ast_node *call, fragment *result)
{
    undo_step *step = new_step(state, STEP_UNDRAW, call);
    step->count = call->call->api ? 1 : call->call->callee->function->plan->steps->count;
    add_remark(state, call, "inverted", 0, "the random stream steps back");
    result->steps = join_steps(single_step(step), result->steps);
}

static const char *why_opaque(const planner *state, const ast_node *node)
{
    if (node->kind != NODE_CALL || node->target_access)
        return "a builtin makes the write";
    if (node->call->kind == CALL_INDIRECT)
        return "it calls through a pointer";
    return unit_format(state->unit, "'%s' has no inverse", node->call->callee->name);
}

/* A designator may override an earlier initialiser, which then need not be evaluated. */
static bool may_override(const ast_node *list)
{
    FOR_EACH_CHILD (element, list) {
        if (element->kind != NODE_DESIGNATION)
            continue;
        if (!element->initialises || element->initialises->in_union ||
            element->child->first != element->first + 3)
            return true;
        for (const ast_node *earlier = list->child; earlier != element; earlier = earlier->next)
            if (!earlier->initialises || earlier->initialises == element->initialises)
                return true;
    }
    return false;
}

static bool plan_part(planner *state, ast_node *node, const ast_node *whole, fragment *result)
{
    if (!has_effects(state, node))
        return true;
    effect_kind effect = effect_of(state->facts, node);
    if (effect == EFFECT_OPAQUE)
        return give_up(state, why_opaque(state, node));
    if (effect == EFFECT_WRITE)
        return give_up(state, "it writes part of a number, or a target chosen by type");
    switch (node->kind) {
    case NODE_ASSIGNMENT:
    case NODE_INCREMENT:
        if (effect_of(state->facts, unwrapped(node->child)) == EFFECT_WRITE)
            return plan_writer(state, node, whole, result);
        break;
    case NODE_LOGICAL:
    case NODE_CONDITIONAL:
        return plan_choice(state, node, whole, result);
    case NODE_STATEMENT_EXPRESSION:
        return give_up(state, "it has effects inside a statement expression");
    case NODE_CHOICE:
    case NODE_LIST:
    case NODE_OTHER:
        if (node->kind != NODE_LIST || may_override(node))
            return give_up(state, "some of its operands may not be evaluated");
        break;
    default:
        break;
    }
    if (!plan_operands(state, node, whole, result))
        return false;
    if (effect == EFFECT_DRAW)
        plan_draws(state, node, result);
    return effect != EFFECT_CALL || plan_call(state, node, whole, result);
}

bool plan_full_expression(planner *state, ast_node *expression, ast_node *statement,
                          step_list *steps, step_list *pops)
{
    fragment result = {0};
    g_ptr_array_set_size(state->captured, 0);
    if (!plan_part(state, expression, expression, &result))
        return false;
    if (state->captured->len > 0 && !statement)
        return give_up(state, "its condition or its step needs saved values");
    for (unsigned i = 0; i < state->captured->len; i++) {
        undo_step *pop = new_step(state, STEP_POP, expression);
        pop->popped = state->captured->pdata[i];
        pop->count = pop->popped->width;
        *pops = join_steps(single_step(pop), *pops);
        add_action(state, &notes_of(state, statement)->after,
                   (action){ACTION_PUSH, pop->popped->name, .bits = pop->popped->bits});
    }
    *steps = join_steps(result.steps, *steps);
    return true;
}
