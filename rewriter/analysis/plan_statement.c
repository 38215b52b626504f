/* Plans blocks, declarations and branches. A statement that cannot be planned runs logged.
 *
 * A block is planned from its end, as reverse code runs it. By the time a declaration is reached,
 * it is known whether anything needs the variable. */
#include "analysis/planner.h"

static step_list log_node(planner *state, ast_node *node)
{
    forward_notes *notes = notes_of(state, node);
    notes->is_logged = true;
    if (!is_expression(node)) {
        add_action(state, &notes->before, (action){.kind = ACTION_MARK_LOG});
        add_action(state, &notes->after, (action){.kind = ACTION_KEEP_LOG});
    }
    add_remark(state, node, "logged", -1, state->obstacle);
    return single_step(new_step(state, STEP_UNDO_LOG, node));
}

step_list in_own_scope(planner *state, const ast_node *node, step_list steps)
{
    for (const undo_step *step = steps.first; step; step = step->next) {
        if (step->kind != STEP_DECLARE)
            continue;
        undo_step *block = new_step(state, STEP_BLOCK, node);
        block->body = steps.first;
        return single_step(block);
    }
    return steps;
}

static void push_bit(planner *state, action **list, long bit)
{
    add_action(state, list, (action){ACTION_PUSH_CONSTANT, .value = bit, .bits = 1});
}

bool plan_condition(planner *state, ast_node *statement, step_list *steps, step_list *pops)
{
    ast_node *condition = child_in_role(statement, ROLE_CONDITION);
    attempt start = begin_attempt(state);
    if (plan_full_expression(state, condition, statement, steps, pops))
        return true;
    abandon_attempt(state, start);
    /* Forward code would end the literal's life early. */
    if (contains_kind(condition, NODE_LITERAL))
        return false;
    *steps = log_node(state, condition);
    return true;
}

/* The `if` whose one arm always jumps and whose other never does: what follows it is part of the
 * other arm, so one bit serves for both. Returns the arm that jumps. */
static ast_node *exit_arm(const ast_node *statement)
{
    if (statement->kind != NODE_IF)
        return NULL;
    ast_node *then = child_in_role(statement, ROLE_BODY), *otherwise = then->next;
    if (always_jumps(then) && then->may_jump && !(otherwise && otherwise->may_jump))
        return then;
    return otherwise && always_jumps(otherwise) && otherwise->may_jump && !then->may_jump
               ? otherwise
               : NULL;
}

static void record_branch(planner *state, ast_node *statement, bool takes_rest)
{
    ast_node *then = child_in_role(statement, ROLE_BODY), *otherwise = then->next;
    forward_notes *notes = notes_of(state, statement);
    if (takes_rest) {
        ast_node *exit = exit_arm(statement);
        push_bit(state, &notes_of(state, exit)->after, exit == then);
        push_bit(state, &notes->after_rest, exit != then);
    } else {
        push_bit(state, &notes_of(state, then)->after, 1);
        push_bit(state, otherwise ? &notes_of(state, otherwise)->after : &notes->otherwise, 0);
    }
    add_remark(state, statement, "branch", 1, "which way it went");
}

/* `rest` undoes the statements after it, up to the token `last`, and may be empty. */
static bool plan_if(planner *state, ast_node *statement, step_list rest, int last, step_list *steps)
{
    ast_node *condition = statement->child, *then = condition->next, *otherwise = then->next;
    step_list pops = {0};
    if (!plan_condition(state, statement, steps, &pops) || (pops.first && rest.first))
        return false;
    step_list arms[2] = {plan_statement(state, then), plan_statement(state, otherwise)};
    if (rest.first) {
        step_list *staying = &arms[exit_arm(statement) == then];
        *staying = join_steps(rest, in_own_scope(state, statement, *staying));
    }
    if (arms[0].first || arms[1].first) {
        undo_step *branch = new_step(state, STEP_BRANCH, statement);
        branch->body = arms[0].first;
        branch->otherwise = arms[1].first;
        if (cost_to_recompute(state, condition, (vantage){statement->first, last, NULL, false})) {
            record_branch(state, statement, rest.first != NULL);
        } else {
            rely_on(state, condition);
            branch->node = condition;
            add_remark(state, statement, "branch", 0, "the condition is tested again");
        }
        *steps = join_steps(single_step(branch), *steps);
    }
    *steps = join_steps(pops, *steps);
    return true;
}

static bool plan_expressions(planner *state, ast_node *statement, step_list *steps)
{
    step_list pops = {0};
    for (ast_node *node = statement; node;) {
        if (!is_expression(node)) {
            node = next_evaluated(node, statement);
            continue;
        }
        if (node->parent->kind == NODE_VARIABLE && node->role != ROLE_INIT &&
            has_effects(state, node))
            return give_up(state, "an array's length has effects");
        if (!plan_full_expression(state, node, statement, steps, &pops))
            return false;
        node = next_outside(node, statement);
    }
    *steps = join_steps(pops, *steps);
    return true;
}

static bool try_statement(planner *state, ast_node *statement, step_list *steps)
{
    switch (statement->kind) {
    case NODE_BLOCK:
        *steps = plan_sequence(state, statement->child, NULL);
        if (statement->parent->kind == NODE_BLOCK)
            *steps = in_own_scope(state, statement, *steps);
        return true;
    case NODE_IF:
        return plan_if(state, statement, (step_list){0}, statement->last, steps);
    case NODE_SWITCH:
        return plan_switch(state, statement, steps);
    case NODE_WHILE:
    case NODE_DO:
    case NODE_FOR:
        return plan_loop(state, statement, steps);
    case NODE_EXPRESSION_STATEMENT:
    case NODE_DECLARATION:
    case NODE_RETURN:
        return plan_expressions(state, statement, steps);
    default:
        return give_up(state, "it is not a kind of statement that twcc inverts");
    }
}

step_list plan_statement(planner *state, ast_node *statement)
{
    step_list steps = {0};
    if (!has_effects(state, statement))
        return steps;
    attempt start = begin_attempt(state);
    if (try_statement(state, statement, &steps))
        return steps;
    abandon_attempt(state, start);
    if (statement->notes)
        statement->notes->after = NULL;
    return log_node(state, statement);
}

step_list declare_if_needed(planner *state, const ast_symbol *variable, ast_node *holder,
                            step_list steps)
{
    local_plan *plan = local_plan_of(state, variable);
    plan->scope_end = 0;
    if (!plan->is_needed || plan->is_supplied)
        return steps;
    if (plan->is_saved) {
        forward_notes *notes = notes_of(state, holder);
        add_action(
            state, holder->kind == NODE_DECLARATION ? &notes->after_rest : &notes->after,
            (action){ACTION_PUSH, variable->name, .bits = variable->type->kind == TYPE_BOOL});
        add_remark(state, variable->definition, "saved", bits_of(variable->type),
                   "reverse code needs it and cannot recompute it");
    }
    undo_step *step = new_step(state, STEP_DECLARE, variable->definition);
    step->variable = variable;
    step->count = plan->is_saved ? bits_of(variable->type) : 0;
    return join_steps(single_step(step), steps);
}

static step_list declare_from(planner *state, const ast_node *variable, step_list rest)
{
    if (!variable)
        return rest;
    rest = declare_from(state, variable->next, rest);
    if (variable->kind != NODE_VARIABLE || variable->symbol->kind != SYMBOL_LOCAL)
        return rest;
    return declare_if_needed(state, variable->symbol, variable->parent, rest);
}

/* A variable must not be in sight of the steps that undo what came before its declaration. */
static step_list close_scope(planner *state, const ast_node *declaration, step_list rest)
{
    step_list steps = declare_from(state, declaration->child, rest);
    bool hides = false;
    FOR_EACH_CHILD (variable, declaration)
        hides |= variable->kind == NODE_VARIABLE && variable->symbol->kind == SYMBOL_LOCAL &&
                 local_plan_of(state, variable->symbol)->namesake;
    return hides ? in_own_scope(state, declaration, steps) : steps;
}

/* `rest` undoes the statements after this one, as far as the token `last`. */
static step_list plan_before(planner *state, ast_node *statement, step_list rest, int last)
{
    if (statement->kind == NODE_DECLARATION)
        rest = close_scope(state, statement, rest);
    if (!rest.first || !statement->may_jump)
        return join_steps(rest, plan_statement(state, statement));
    step_list steps = {0};
    attempt start = begin_attempt(state);
    if (exit_arm(statement) && plan_if(state, statement, rest, last, &steps))
        return steps;
    abandon_attempt(state, start);

    steps = plan_statement(state, statement);
    forward_notes *notes = notes_of(state, statement);
    push_bit(state, &notes->on_jump, 0);
    push_bit(state, &notes->after_rest, 1);
    add_remark(state, statement, "branch", 1, "whether it jumped past the rest of its block");
    undo_step *branch = new_step(state, STEP_BRANCH, statement);
    branch->body = rest.first;
    return join_steps(single_step(branch), steps);
}

step_list plan_sequence(planner *state, ast_node *first, const ast_node *end)
{
    g_autoptr(GPtrArray) statements = g_ptr_array_new();
    int last = 0;
    for (ast_node *statement = first; statement != end; statement = statement->next) {
        g_ptr_array_add(statements, statement);
        last = statement->last;
    }
    for (const ast_node *statement = first; statement != end; statement = statement->next)
        if (statement->kind == NODE_DECLARATION)
            FOR_EACH_CHILD (variable, statement)
                if (variable->kind == NODE_VARIABLE && variable->symbol->kind == SYMBOL_LOCAL)
                    local_plan_of(state, variable->symbol)->scope_end = last;

    step_list steps = {0};
    for (unsigned i = statements->len; i-- > 0;) {
        undo_step *swap = i >= 2 ? plan_swap(state, statements->pdata[i - 2]) : NULL;
        if (swap) {
            steps = join_steps(steps, single_step(swap));
            i -= 2;
        }
        steps = plan_before(state, statements->pdata[i], steps, last);
    }
    return steps;
}
