/* Plans each function after its callees, and settles what passes between them: a reverse function
 * is handed its pointers, and the numbers that every caller can recompute for nothing. It saves any
 * other parameter that it needs itself. */
#include "analysis/planner.h"

enum {
    LONGEST_CHAIN = 4, /* of locals that are followed to their initialisers */
    MOST_EXITS = 48    /* from one block */
};

static bool looks_free(const analysis *facts, const ast_node *expression, int depth)
{
    FOR_EACH_EVALUATED (node, expression) {
        if (node->kind == NODE_NAME && node->symbol->kind == SYMBOL_LOCAL) {
            const variable_facts *variable = node->symbol->variable;
            if (!is_stable(node->symbol) || depth == LONGEST_CHAIN ||
                (variable->initialiser && !looks_free(facts, variable->initialiser, depth + 1)))
                return false;
        } else if (node->access) {
            place where = place_of_object(facts, node);
            if (where == PLACE_STATE || where == PLACE_UNKNOWN || where == PLACE_STACK)
                return false;
        } else if (node->kind == NODE_CALL && !is_repeatable(facts, node)) {
            return false;
        }
    }
    return true;
}

static bool is_supplied(const analysis *facts, const function_facts *function, unsigned index)
{
    const ast_symbol *parameter = function->parameters->pdata[index];
    const ast_type *type = parameter->type;
    if (!is_stable(parameter) || !type->spelling)
        return false;
    if (type->kind == TYPE_POINTER)
        return type->target->kind != TYPE_FUNCTION;
    if (function->is_exported || (type->kind != TYPE_INTEGER && type->kind != TYPE_BOOL))
        return false;
    for (unsigned i = 0; i < function->call_sites->len; i++) {
        const ast_node *argument = call_argument(function->call_sites->pdata[i], (int)index + 1);
        if (!argument || !looks_free(facts, argument, 0))
            return false;
    }
    return true;
}

static void start_plan(analysis *facts, function_facts *function)
{
    function_plan *plan = function->plan = UNIT_NEW(facts->unit, function_plan);
    plan->temporaries = new_array(facts);
    plan->remarks = new_array(facts);
    plan->keeps_signature = function->is_exported || may_be_handler(facts, function);
    for (unsigned i = 0; i < function->parameters->len; i++) {
        const ast_symbol *parameter = function->parameters->pdata[i];
        place target = parameter->variable->points_to;
        local_plan *local = parameter->variable->plan = UNIT_NEW(facts->unit, local_plan);
        local->scope_end = function->body->last;
        local->is_supplied = is_supplied(facts, function, i);
        local->is_faithful = parameter->type->kind != TYPE_POINTER ||
                             (target != PLACE_UNKNOWN && target != PLACE_STACK &&
                              target != PLACE_EXEMPT && target != PLACE_THREAD_LOCAL);
    }
}

static bool has_gone_out_of_scope(const ast_symbol *symbol, int token)
{
    if (symbol->variable && symbol->variable->is_parameter)
        return false;
    const ast_node *scope = symbol->definition ? symbol->definition->parent : NULL;
    if (scope && scope->kind == NODE_DECLARATION)
        scope = scope->parent;
    return !scope || scope->last < token;
}

static void note_namesake(planner *state, const ast_symbol *local, const ast_symbol *earlier)
{
    local_plan_of(state, local)->namesake = earlier;
    state->plan->hides_type |= earlier && earlier->kind == SYMBOL_TYPE;
}

/* Forward code pushes a variable by name wherever a jump leaves its scope, and reverse code
 * declares it by name. So it matters which variables share a name with something else. */
static void find_namesakes(planner *state)
{
    g_autoptr(GHashTable) latest = g_hash_table_new(g_str_hash, g_str_equal);
    const ast_node *function = state->function->node;
    for (int i = function->first; i <= function->last; i++) {
        const ast_symbol *symbol = token_of(state->unit, i)->symbol;
        if (!symbol || symbol->kind == SYMBOL_FIELD ||
            token_is(&state->unit->source, i - 1, "struct"))
            continue;
        const ast_symbol *earlier = g_hash_table_lookup(latest, symbol->name);
        while (earlier && earlier->kind == SYMBOL_LOCAL && has_gone_out_of_scope(earlier, i))
            earlier = local_plan_of(state, earlier)->namesake;
        bool hides_local = earlier && earlier != symbol && earlier->kind == SYMBOL_LOCAL;
        if (hides_local)
            local_plan_of(state, earlier)->is_hidden = true;
        if (symbol->kind == SYMBOL_LOCAL && symbol->token == i)
            note_namesake(state, symbol, earlier);
        else if (hides_local)
            symbol = earlier;
        g_hash_table_insert(latest, (void *)symbol->name, (void *)symbol);
    }
}

/* Each one nests the rest of the block a level deeper in reverse code. */
static bool has_too_many_exits(const ast_node *block)
{
    int exits = 0;
    FOR_EACH_CHILD (statement, block) {
        exits = statement->kind == NODE_CASE ? 0 : exits + statement->may_jump;
        if (exits > MOST_EXITS)
            return true;
    }
    return false;
}

static bool jumps_out_of_expression(const ast_node *node)
{
    return node->kind == NODE_STATEMENT_EXPRESSION && node->may_jump;
}

/* Null if control only ever follows the nesting of the statements. */
static const char *why_unstructured(const planner *state)
{
    if (!state->function->symbol->type->is_prototyped && state->function->parameters->len > 0)
        return "it has no fixed list of parameters";
    FOR_EACH_EVALUATED (node, state->function->node) {
        if (node->kind == NODE_GOTO ||
            (node->kind == NODE_ASM && token_is(&state->unit->source, node->first + 1, "goto")))
            return "it has a goto";
        if (jumps_out_of_expression(node))
            return "it jumps out of a statement expression";
        if (node->kind == NODE_BLOCK && has_too_many_exits(node))
            return "a block has too many early exits";
        if (node->kind == NODE_VARIABLE && node->call)
            return "a variable has a cleanup function";
        if (node->kind == NODE_CALL && node->call->kind == CALL_JUMP)
            return "it uses setjmp or longjmp";
        if (node->kind == NODE_PARAMETER && node->symbol->type->is_variable)
            return "a parameter's type has a variable length";
    }
    return NULL;
}

static void plan_body(planner *state)
{
    function_facts *function = state->function;
    const char *reason = state->facts->target->why_only_logged;
    if (!reason && state->effects->len > 0)
        reason = why_unstructured(state);
    if (function->symbol->is_unreadable)
        reason = "twcc cannot parse it, so a call makes the run sequential";
    if (reason && (state->effects->len > 0 || function->symbol->is_unreadable)) {
        state->plan->is_logged = true;
        state->plan->steps = new_step(state, STEP_UNDO_LOG, function->node);
        ast_node name = {.first = function->symbol->name_token,
                         .last = function->symbol->name_token};
        add_remark(state, &name, "logged", -1, reason);
        return;
    }
    find_namesakes(state);
    step_list steps = plan_statement(state, function->body);
    for (unsigned i = function->parameters->len; i-- > 0;)
        steps = declare_if_needed(state, function->parameters->pdata[i], function->body, steps);
    state->plan->steps = steps.first;
}

static void plan_function(analysis *facts, function_facts *function)
{
    start_plan(facts, function);
    for (unsigned i = 0; i < function->callees->len; i++) {
        function_facts *callee = function->callees->pdata[i];
        if (!callee->plan)
            plan_function(facts, callee);
    }
    g_autoptr(GPtrArray) effects = g_ptr_array_new();
    g_autoptr(GPtrArray) noted = g_ptr_array_new();
    g_autoptr(GPtrArray) needed = g_ptr_array_new();
    g_autoptr(GPtrArray) captured = g_ptr_array_new();
    planner state = {facts,  facts->unit, function, function->plan, effects, noted,
                     needed, captured,    NULL};
    if (!function->symbol->is_ignored) {
        collect_effects(&state);
        plan_body(&state);
    }
    function_plan *plan = function->plan;
    plan->is_finished = true;
    function->differs[TWC_FORWARD] = noted->len > 0 || plan->is_logged;
    for (unsigned i = 0; i < noted->len; i++)
        plan->has_logged_part |=
            ((ast_node *)noted->pdata[i])->notes->is_logged && !is_expression(noted->pdata[i]);
    for (unsigned i = 0; i < effects->len; i++) {
        const ast_node *node = effects->pdata[i];
        if (effect_of(facts, node) == EFFECT_CALL)
            function->differs[TWC_FORWARD] |= node->call->kind == CALL_EXTERNAL ||
                                              !node->call->callee->function->plan->is_finished ||
                                              node->call->callee->function->differs[TWC_FORWARD];
    }
}

/* Marks the functions whose reverse these steps call, and whose forward therefore runs. */
static void want_callees(const undo_step *step, GPtrArray *due)
{
    for (; step; step = step->next) {
        want_callees(step->body, due);
        want_callees(step->otherwise, due);
        if (step->kind == STEP_CALL && step->node->call->kind == CALL_DEFINED)
            g_ptr_array_add(due, step->node->call->callee->function);
    }
}

/* Known beforehand, so that a recursive function without effects is seen to have none. */
static void find_functions_with_effects(const analysis *facts)
{
    for (unsigned i = 0; i < facts->functions->len; i++) {
        function_facts *function = facts->functions->pdata[i];
        function->differs[TWC_REVERSE] =
            function->symbol->is_unreadable && function->is_wanted[TWC_LOGGED];
        if (function->is_wanted[TWC_LOGGED])
            FOR_EACH_EVALUATED (node, function->body)
                function->differs[TWC_REVERSE] |= effect_of(facts, node) != EFFECT_NONE;
    }
    spread_to_callers(facts, TWC_REVERSE);
}

void plan_reversal(analysis *facts)
{
    find_functions_with_effects(facts);
    g_autoptr(GPtrArray) due = g_ptr_array_new();
    for (unsigned i = 0; i < facts->functions->len; i++) {
        function_facts *function = facts->functions->pdata[i];
        if (!function->is_exported && !(is_registered(function) && may_be_handler(facts, function)))
            continue;
        if (!function->plan)
            plan_function(facts, function);
        g_ptr_array_add(due, function);
    }
    while (due->len > 0) {
        function_facts *function = g_ptr_array_remove_index(due, due->len - 1);
        if (function->is_wanted[TWC_REVERSE])
            continue;
        function->is_wanted[TWC_FORWARD] = function->is_wanted[TWC_REVERSE] = true;
        want_callees(function->plan->steps, due);
    }
}
