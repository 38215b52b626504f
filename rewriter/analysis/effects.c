/* Finds the nodes whose effects reverse code must undo. Everything else is sliced away: work on
 * locals, and sends and output, which the kernel takes back itself. */
#include "analysis/planner.h"

#include <string.h>

/* Past this many writes a stretch of code is taken to change anything, to keep the time linear. */
enum { MOST_WRITES_COMPARED = 48 };

static bool is_lasting(place where)
{
    return where != PLACE_STACK && where != PLACE_EXEMPT;
}

/* Only the first argument is written, or, by %n or as a result, a number that is not a byte. */
static bool writes_only_locals(const analysis *facts, const ast_node *call, bool fills_first)
{
    for (const ast_node *argument = call->child->next; argument; argument = argument->next) {
        const ast_type *type = argument->converted;
        if (type->kind != TYPE_POINTER || uncast(argument)->kind == NODE_CONSTANT)
            continue;
        bool is_number = type->target->kind == TYPE_REAL ||
                         (type->target->kind == TYPE_INTEGER && type->target->size > 1);
        bool is_written =
            (fills_first && argument == call->child->next) || (type->lets_write && is_number);
        if (is_written && is_lasting(place_of_target(facts, argument)))
            return false;
    }
    return true;
}

static bool formats_a_count(const ast_unit *unit, const ast_node *call)
{
    for (int i = call->first; i <= call->last; i++)
        if (token_of(unit, i)->kind == TOKEN_QUOTED && strstr(token_of(unit, i)->text, "hhn"))
            return true;
    return false;
}

static effect_kind effect_of_library_call(const analysis *facts, const ast_node *node)
{
    const call_facts *call = node->call;
    if (call->hazard)
        return EFFECT_OPAQUE;
    if (call->library->wraps == WRAP_WATCHED || call->callee->never_returns)
        return EFFECT_NONE;
    bool fills = fills_first_argument(call->library);
    bool is_sliced = (fills || only_prints(call->library)) &&
                     writes_only_locals(facts, node, fills) && !formats_a_count(facts->unit, node);
    return is_sliced ? EFFECT_NONE : EFFECT_OPAQUE;
}

static effect_kind effect_of_defined_call(const function_facts *callee)
{
    const function_plan *plan = callee->plan;
    if (!callee->differs[TWC_REVERSE])
        return EFFECT_NONE;
    if (plan && !has_reverse(plan))
        return plan->steps ? EFFECT_DRAW : EFFECT_NONE;
    return EFFECT_CALL;
}

static effect_kind effect_of_call(const analysis *facts, const ast_node *node)
{
    const call_facts *call = node->call;
    switch (call->kind) {
    case CALL_HARMLESS:
        return EFFECT_NONE;
    case CALL_API:
        if (call->api->effect == API_LOGS)
            return EFFECT_OPAQUE;
        return call->api->effect == API_DRAW ? EFFECT_DRAW : EFFECT_NONE;
    case CALL_DEFINED:
        return effect_of_defined_call(call->callee->function);
    case CALL_EXTERNAL:
        return call->callee->is_pure ? EFFECT_NONE : EFFECT_CALL;
    case CALL_LIBRARY:
        return effect_of_library_call(facts, node);
    default:
        return EFFECT_OPAQUE;
    }
}

effect_kind effect_of(const analysis *facts, const ast_node *node)
{
    if (node->target_access >= ACCESS_WRITE && is_lasting(place_of_target(facts, node)))
        return EFFECT_OPAQUE;
    if (node->access >= ACCESS_WRITE && is_lasting(place_of_object(facts, node)))
        return EFFECT_WRITE;
    if (node->kind == NODE_CALL)
        return effect_of_call(facts, node);
    if (node->kind == NODE_VARIABLE && node->call)
        return EFFECT_OPAQUE;
    return EFFECT_NONE;
}

static bool add_callee_writes(GPtrArray *writes, const ast_node *call)
{
    if (call->call->kind != CALL_DEFINED || !call->call->callee->function->plan->writes)
        return false;
    g_ptr_array_extend(writes, call->call->callee->function->plan->writes, NULL, NULL);
    return true;
}

/* Adds what the effects from `index` on write, as far as the token `last`. */
static bool gather_writes(const planner *state, unsigned index, int last, GPtrArray *writes)
{
    for (unsigned seen = 0; index < state->effects->len; index++, seen++) {
        ast_node *node = state->effects->pdata[index];
        if (node->first > last)
            break;
        effect_kind effect = effect_of(state->facts, node);
        if (effect == EFFECT_WRITE)
            g_ptr_array_add(writes, node);
        else if (effect == EFFECT_OPAQUE ||
                 (effect == EFFECT_CALL && !add_callee_writes(writes, node)))
            return false;
        if (MAX(seen, writes->len) > MOST_WRITES_COMPARED)
            return false;
    }
    return true;
}

void collect_effects(planner *state)
{
    FOR_EACH_EVALUATED (node, state->function->body)
        if (effect_of(state->facts, node))
            g_ptr_array_add(state->effects, node);
    GPtrArray *writes = new_array(state->facts);
    if (!state->function->symbol->is_unreadable &&
        gather_writes(state, 0, state->function->body->last, writes))
        state->plan->writes = writes;
}

static unsigned first_effect_from(const planner *state, int token)
{
    unsigned low = 0, high = state->effects->len;
    while (low < high) {
        unsigned middle = low + (high - low) / 2;
        if (((ast_node *)state->effects->pdata[middle])->first < token)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool has_effects(const planner *state, const ast_node *node)
{
    if (!node || node->is_unevaluated)
        return false;
    /* An ancestor may start at the same token. */
    for (unsigned i = first_effect_from(state, node->first); i < state->effects->len; i++) {
        const ast_node *effect = state->effects->pdata[i];
        if (effect->first > node->last || effect->last <= node->last)
            return effect->last <= node->last;
    }
    return false;
}

bool may_be_overwritten(const planner *state, const ast_node *lvalue, vantage from,
                        const ast_node *except)
{
    g_autoptr(GPtrArray) writes = g_ptr_array_new();
    if (!gather_writes(state, first_effect_from(state, from.first), from.last, writes))
        return true;
    for (unsigned i = 0; i < writes->len; i++)
        if (writes->pdata[i] != except && may_overlap(state, lvalue, writes->pdata[i]))
            return true;
    return false;
}

bool is_only_draw(const planner *state, const ast_node *draw, vantage from)
{
    unsigned first = first_effect_from(state, from.first);
    for (unsigned i = first; i < state->effects->len; i++) {
        const ast_node *node = state->effects->pdata[i];
        if (node->first > from.last)
            break;
        if (i - first > MOST_WRITES_COMPARED ||
            (node != draw && effect_of(state->facts, node) != EFFECT_WRITE))
            return false;
    }
    return true;
}
