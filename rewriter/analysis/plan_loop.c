/* Plans a loop. One that counts between bounds which reverse code can recompute is
 * run backwards at no cost; any other leaves its number of rounds on the tape. */
#include "analysis/planner.h"

typedef struct {
    const ast_symbol *counter;
    ast_node *start, *test;
} counted_loop;

static bool names(const ast_node *node, const ast_symbol *symbol)
{
    node = unwrapped(node);
    return node->kind == NODE_NAME && node->symbol == symbol;
}

static bool match_start(const ast_node *init, counted_loop *found)
{
    if (init->kind == NODE_DECLARATION && init->child && !init->child->next &&
        init->child->kind == NODE_VARIABLE) {
        found->counter = init->child->symbol;
        found->start = child_in_role(init->child, ROLE_INIT);
    } else if (init->child && op_is(init, "=") && unwrapped(init->child)->kind == NODE_NAME) {
        found->counter = unwrapped(init->child)->symbol;
        found->start = init->child->next;
    }
    if (!found->start)
        return false;
    const ast_type *type = found->counter->type;
    return found->counter->kind == SYMBOL_LOCAL && !found->counter->variable->is_addressed &&
           type->kind == TYPE_INTEGER && type->size >= 4 && type->spelling && !type->is_volatile;
}

/* Reverse code converts the bound to the counter's type. That loses nothing if the comparison was
 * made in that type, or if a loop that came to an end counted up to an unsigned bound. */
static bool bound_fits(const counted_loop *loop)
{
    const ast_node *start = unwrapped(loop->start), *bound = loop->test->child->next;
    if (bound->converted->identity == loop->counter->type->identity)
        return true;
    return bound->type->kind == TYPE_INTEGER && !bound->type->is_signed && op_is(loop->test, "<") &&
           start->has_value && start->value >= 0 && start->value <= G_MAXINT;
}

static bool changes(const ast_node *body, const ast_symbol *counter)
{
    FOR_EACH_EVALUATED (node, body)
        if (node->access >= ACCESS_WRITE && names(node, counter))
            return true;
    return false;
}

static bool match_counted(const planner *state, const ast_node *loop, counted_loop *found)
{
    const ast_node *init = child_in_role(loop, ROLE_INIT), *step = child_in_role(loop, ROLE_STEP);
    const ast_node *condition = child_in_role(loop, ROLE_CONDITION);
    update change;
    if (!init || !condition || !step || loop->is_broken || loop->may_jump ||
        !match_start(init, found) || !match_update(state->unit, unwrapped(step), &change))
        return false;
    found->test = unwrapped(condition);
    return names(change.target, found->counter) && change.op != '^' &&
           (!change.amount || (change.amount->has_value && change.amount->value == 1)) &&
           found->test->kind == NODE_BINARY &&
           is_one_of(found->test->op, change.op == '+' ? " < <= " : " > >= ") &&
           names(found->test->child, found->counter) && bound_fits(found) &&
           !changes(child_in_role(loop, ROLE_BODY), found->counter);
}

static bool mentions(const ast_node *expression, const ast_symbol *symbol)
{
    FOR_EACH_EVALUATED (node, expression)
        if (node->kind == NODE_NAME && g_str_equal(node->symbol->name, symbol->name))
            return true;
    return false;
}

static bool can_recompute_bound(planner *state, const ast_node *loop, const counted_loop *counted,
                                const ast_node *bound)
{
    return !has_effects(state, bound) && !mentions(bound, counted->counter) &&
           cost_to_recompute(state, bound, (vantage){loop->first, loop->last, NULL, false}) <
               IMPOSSIBLE;
}

static bool plan_counted(planner *state, ast_node *loop, step_list *steps)
{
    counted_loop counted = {0};
    if (!match_counted(state, loop, &counted) ||
        !can_recompute_bound(state, loop, &counted, counted.start) ||
        !can_recompute_bound(state, loop, &counted, counted.test->child->next))
        return false;
    rely_on(state, counted.start);
    rely_on(state, counted.test->child->next);
    local_plan *counter = local_plan_of(state, counted.counter);
    local_plan outside = *counter;
    counter->is_supplied = counter->is_faithful = counter->is_needed = true;
    counter->supplied_from = loop->first;
    undo_step *step = new_step(state, STEP_COUNT_BACK, loop);
    step->body = plan_statement(state, child_in_role(loop, ROLE_BODY)).first;
    *counter = outside;
    step->variable = counted.counter;
    step->node = counted.test;
    step->other = counted.start;
    add_remark(state, loop, "loop", 0, "it is run backwards between the same bounds");
    *steps = single_step(step);
    return true;
}

static bool plan_clause(planner *state, const ast_node *loop, node_role role, step_list *steps)
{
    ast_node *clause = child_in_role(loop, role);
    return !has_effects(state, clause) || plan_full_expression(state, clause, NULL, steps, NULL);
}

/* The first test of a `for` or a `while` is undone by a copy of the steps for the later ones. */
static step_list copy_steps(planner *state, step_list steps)
{
    step_list copy = {0};
    for (const undo_step *step = steps.first; step; step = step->next) {
        undo_step *twin = UNIT_NEW(state->unit, undo_step);
        *twin = *step;
        twin->next = NULL;
        copy = join_steps(copy, single_step(twin));
    }
    return copy;
}

static void count_rounds(planner *state, ast_node *loop, ast_node *body)
{
    const char *rounds = new_temporary(state, "rounds", "twc_word", 0)->name;
    forward_notes *notes = notes_of(state, loop), *body_notes = notes_of(state, body);
    add_action(state, &notes->before, (action){.kind = ACTION_SET, .name = rounds});
    add_action(state, &notes->after, (action){.kind = ACTION_PUSH_COUNT, .name = rounds});
    add_action(state, &body_notes->before, (action){.kind = ACTION_COUNT, .name = rounds});
    add_remark(state, loop, "loop", 4, "the number of rounds, at 4 bits for each octal digit");
}

bool plan_loop(planner *state, ast_node *loop, step_list *steps)
{
    if (loop->kind == NODE_FOR && plan_counted(state, loop, steps))
        return true;
    ast_node *init = child_in_role(loop, ROLE_INIT), *body = child_in_role(loop, ROLE_BODY);
    if (loop->kind == NODE_DO && uncast(body->next)->has_value && !uncast(body->next)->value) {
        *steps = in_own_scope(state, body, plan_statement(state, body));
        return true;
    }
    if (init && init->kind == NODE_DECLARATION && has_effects(state, init))
        return give_up(state, "its declaration has effects");
    step_list start = {0}, test = {0}, advance = {0};
    if (!plan_clause(state, loop, ROLE_INIT, &start) ||
        !plan_clause(state, loop, ROLE_CONDITION, &test) ||
        !plan_clause(state, loop, ROLE_STEP, &advance))
        return false;
    if ((test.first || advance.first) && (loop->is_broken || loop->may_jump))
        return give_up(state, "it can end early, and its condition or its step has effects");
    if (loop->kind != NODE_DO)
        start = join_steps(copy_steps(state, test), start);
    step_list round = join_steps(join_steps(test, advance), plan_statement(state, body));
    if (round.first) {
        undo_step *repeat = new_step(state, STEP_REPEAT, loop);
        repeat->body = round.first;
        count_rounds(state, loop, body);
        start = join_steps(single_step(repeat), start);
    }
    *steps = start;
    return true;
}
