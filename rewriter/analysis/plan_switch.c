/* Plans a switch. Reverse code switches on the same selector if it can recompute it, and otherwise
 * on the number of the arm that ran. */
#include "analysis/planner.h"

static ast_node *skip_while(ast_node *statement, bool is_label)
{
    while (statement && (statement->kind == NODE_CASE) == is_label)
        statement = statement->next;
    return statement;
}

static bool has_buried_label(const ast_node *statement, const ast_node *body)
{
    for (const ast_node *node = body; node;) {
        if (node->kind == NODE_CASE && node->parent != body)
            return true;
        node = node->kind == NODE_SWITCH && node != statement ? next_outside(node, body)
                                                              : next_evaluated(node, body);
    }
    return false;
}

typedef struct {
    step_list arms;
    long with_effects;
    bool has_fall_through, has_local_label;
} arm_list;

static bool plan_arm(planner *state, ast_node *label, arm_list *list)
{
    ast_node *first = skip_while(label, true), *end = skip_while(first, false);
    const ast_node *last = first;
    while (last && last->next != end)
        last = last->next;
    for (int i = label->first; first && i < first->first; i++)
        list->has_local_label |=
            token_of(state->unit, i)->symbol && token_of(state->unit, i)->symbol->in_function;
    undo_step *arm = new_step(state, STEP_ARM, label);
    arm->node = label;
    arm->body = plan_sequence(state, first, end).first;
    if (end && !always_jumps(last)) {
        list->has_fall_through = true;
        if (arm->body)
            return give_up(state, "an arm with effects falls through to the next");
    }
    arm->count = arm->body ? ++list->with_effects : 0;
    list->arms = join_steps(list->arms, single_step(arm));
    return true;
}

static void record_arm(planner *state, ast_node *statement, undo_step *step, long arms)
{
    step->count = g_bit_storage((gulong)arms);
    const char *taken = new_temporary(state, "arm", "unsigned", 0)->name;
    for (const undo_step *arm = step->body; arm; arm = arm->next) {
        if (!arm->body)
            continue;
        forward_notes *notes = notes_of(state, skip_while(arm->node, true));
        action *later = notes->before;
        notes->before = NULL;
        add_action(state, &notes->before, (action){ACTION_SET, taken, arm->count, .next = later});
    }
    /* Pushed before the values that the selector needs, since those are popped first. */
    forward_notes *notes = notes_of(state, statement);
    action *later = notes->after;
    notes->after = NULL;
    add_action(state, &notes->before, (action){.kind = ACTION_SET, .name = taken});
    add_action(state, &notes->after,
               (action){ACTION_PUSH, taken, .bits = (int)step->count, .next = later});
    add_remark(state, statement, "branch", (int)step->count, "which arm ran");
}

bool plan_switch(planner *state, ast_node *statement, step_list *steps)
{
    ast_node *selector = statement->child, *body = selector->next;
    if (body->kind != NODE_BLOCK || has_buried_label(statement, body))
        return give_up(state, "it has a label inside another statement");
    step_list pops = {0};
    if (!plan_condition(state, statement, steps, &pops))
        return false;
    arm_list list = {0};
    for (ast_node *label = skip_while(body->child, false); label;
         label = skip_while(skip_while(label, true), false))
        if (!plan_arm(state, label, &list))
            return false;
    if (list.with_effects > 0) {
        undo_step *step = new_step(state, STEP_SWITCH, statement);
        step->body = list.arms.first;
        vantage from = {statement->first, statement->last, NULL, false};
        if (list.has_fall_through || list.has_local_label ||
            cost_to_recompute(state, selector, from)) {
            record_arm(state, statement, step, list.with_effects);
        } else {
            rely_on(state, selector);
            step->node = selector;
            add_remark(state, statement, "branch", 0, "the selector is computed again");
        }
        *steps = join_steps(single_step(step), *steps);
    }
    *steps = join_steps(pops, *steps);
    return true;
}
