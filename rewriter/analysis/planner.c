/* The planner's bookkeeping: notes, steps, temporaries and remarks. */
#include "analysis/planner.h"

forward_notes *notes_of(planner *state, ast_node *node)
{
    if (!node->notes) {
        node->notes = UNIT_NEW(state->unit, forward_notes);
        g_ptr_array_add(state->noted, node);
    }
    return node->notes;
}

void add_action(planner *state, action **list, action model)
{
    while (*list)
        list = &(*list)->next;
    *list = UNIT_NEW(state->unit, action);
    **list = model;
}

undo_step *new_step(planner *state, step_kind kind, const ast_node *node)
{
    undo_step *step = UNIT_NEW(state->unit, undo_step);
    step->kind = kind;
    step->token = node->first;
    return step;
}

step_list single_step(undo_step *step)
{
    return (step_list){step, step};
}

step_list join_steps(step_list earlier, step_list later)
{
    if (!earlier.first || !later.first)
        return earlier.first ? earlier : later;
    if (earlier.last->kind == STEP_UNDRAW && later.first->kind == STEP_UNDRAW) {
        earlier.last->count += later.first->count;
        later.first = later.first->next;
        if (!later.first)
            return earlier;
    }
    earlier.last->next = later.first;
    return (step_list){earlier.first, later.last};
}

temporary *new_temporary(planner *state, const char *stem, const char *type, int bits)
{
    GPtrArray *all = state->plan->temporaries;
    temporary *made = UNIT_NEW(state->unit, temporary);
    *made = (temporary){unit_format(state->unit, "twc_%s%u", stem, all->len + 1), type, bits, bits};
    g_ptr_array_add(all, made);
    return made;
}

void add_remark(planner *state, const ast_node *node, const char *verdict, int bits,
                const char *reason)
{
    if (state->unit->job->form != REWRITE_EXPLAIN)
        return;
    ast_node heading = *node;
    const ast_node *body = child_in_role(node, ROLE_BODY);
    if (body)
        heading.last = body->first - 1;
    else if (token_is(&state->unit->source, node->last, ";"))
        heading.last--;
    remark *made = UNIT_NEW(state->unit, remark);
    *made = (remark){node->first, excerpt(state->unit, &heading), verdict, reason, bits};
    g_ptr_array_add(state->plan->remarks, made);
}

bool give_up(planner *state, const char *reason)
{
    state->obstacle = reason;
    return false;
}

attempt begin_attempt(const planner *state)
{
    return (attempt){state->noted->len, state->needed->len, state->plan->temporaries->len,
                     state->plan->remarks->len};
}

void abandon_attempt(planner *state, attempt start)
{
    for (unsigned i = start.noted; i < state->noted->len; i++)
        ((ast_node *)state->noted->pdata[i])->notes = NULL;
    for (unsigned i = start.needed; i < state->needed->len; i++)
        ((local_plan *)state->needed->pdata[i])->is_needed = false;
    g_ptr_array_set_size(state->noted, (int)start.noted);
    g_ptr_array_set_size(state->needed, (int)start.needed);
    g_ptr_array_set_size(state->plan->temporaries, (int)start.temporaries);
    g_ptr_array_set_size(state->plan->remarks, (int)start.remarks);
}
