/* Finds the hazards in each function, and which functions this file's handlers reach. */
#include "analysis/warnings.h"

#include "source/diagnostic.h"

typedef struct {
    analysis *facts;
    GArray *findings;
    GPtrArray *uses, *users; /* of globals */
    call_graph graph;
    GString *notes;
} survey;

/* A static function's name is made unique to its file. */
static const char *id_of(const ast_unit *unit, const ast_symbol *function)
{
    if (function->is_external)
        return function->name;
    return unit_format(unit, "%s:%x", function->name, g_str_hash(unit->job->source_path));
}

/* A call through a pointer may reach any function of its type whose address is taken. Each type
 * stands in the graph between the two, so that the edges stay few. */
static const char *id_of_type(const ast_type *type)
{
    return type && type->signature ? type->signature : "?";
}

static void add_note(survey *state, const char *const *fields)
{
    for (const char *const *field = fields; *field; field++) {
        g_autofree char *text = g_strescape(*field, NULL);
        g_string_append_printf(state->notes, "%s%c", text, field[1] ? '\t' : '\n');
    }
}

#define ADD_NOTE(state, ...) add_note(state, (const char *const[]){__VA_ARGS__, NULL})

static void add_edge(survey *state, const char *caller, const char *callee)
{
    if (add_call(&state->graph, caller, callee))
        ADD_NOTE(state, "C", caller, callee);
}

static void add_hazard(survey *state, const function_facts *function, const ast_node *node,
                       const char *why, const char *remedy)
{
    const call_facts *call = node->call;
    /* What a system header declares was built long before twcc came by. */
    bool may_be_compiled = call && call->kind == CALL_EXTERNAL && !call->callee->in_library;
    finding found = {
        function, node->first,
        unit_format(state->facts->unit, "an event handler cannot be undone here: %s", why), remedy,
        may_be_compiled ? call->callee : NULL};
    g_array_append_val(state->findings, found);
}

static void survey_call(survey *state, const function_facts *function, const ast_node *node)
{
    const analysis *facts = state->facts;
    const call_facts *call = node->call;
    const char *caller = id_of(facts->unit, function->symbol);
    if (call->kind == CALL_DEFINED || call->kind == CALL_EXTERNAL)
        add_edge(state, caller, id_of(facts->unit, call->callee));
    if (node->kind != NODE_CALL)
        return;
    if (call->kind == CALL_INDIRECT)
        add_edge(state, caller, id_of_type(node->child->converted->target));
    for (const ast_node *argument = node->child->next; argument; argument = argument->next)
        if (call->kind == CALL_LIBRARY && uncast(argument)->type->kind == TYPE_FUNCTION &&
            uncast(argument)->kind == NODE_NAME)
            add_edge(state, caller, id_of(facts->unit, uncast(argument)->symbol));
    if (call->kind == CALL_JUMP) {
        place buffer =
            node->child->next ? place_of_target(facts, node->child->next) : PLACE_UNKNOWN;
        if (buffer == PLACE_STACK || buffer == PLACE_UNKNOWN)
            return;
    }
    if (call->hazard && !call->callee->function)
        add_hazard(state, function, node, call->hazard, call->remedy);
}

static bool names_setup_event(const analysis *facts, const ast_node *constant)
{
    return constant && is_one_of(token_of(facts->unit, uncast(constant)->first)->text,
                                 facts->target->setup_events);
}

/* Where one function serves every event, its arms for setting up and finishing run only once. */
static const ast_node *next_speculative(const analysis *facts, const ast_node *node,
                                        const ast_node *root)
{
    if (node->kind == NODE_CASE && names_setup_event(facts, node->child)) {
        while (node->next && node->next->kind != NODE_CASE)
            node = node->next;
        return next_outside(node, root);
    }
    const ast_node *test = node->kind == NODE_IF ? unwrapped(node->child) : NULL;
    if (test && op_is(test, "==") &&
        (names_setup_event(facts, test->child) || names_setup_event(facts, test->child->next)))
        return next_outside(child_in_role(node, ROLE_BODY), root);
    return next_evaluated(node, root);
}

static bool uses_global(const analysis *facts, const ast_node *node)
{
    if (node->target_access)
        return place_of_target(facts, node) == PLACE_GLOBAL;
    const call_facts *call = node->parent->kind == NODE_CALL ? node->parent->call : NULL;
    if (call && call->kind == CALL_LIBRARY && node == call_argument(node->parent, 1) &&
        !node->access && node->converted->lets_write && fills_first_argument(call->library))
        return place_of_target(facts, node) == PLACE_GLOBAL;
    return node->access && place_of_object(facts, node) == PLACE_GLOBAL;
}

static void survey_function(survey *state, const function_facts *function)
{
    const analysis *facts = state->facts;
    const ast_symbol *symbol = function->symbol;
    if (symbol->is_unreadable) {
        ast_node culprit = {.first = MAX(symbol->unreadable_token, symbol->name_token)};
        add_hazard(state, function, &culprit, unreadable_hazard(facts->unit, symbol),
                   unreadable_remedy);
    }
    for (const ast_node *node = function->body; node;
         node = next_speculative(facts, node, function->body)) {
        if (node->call && node->kind != NODE_NAME)
            survey_call(state, function, node);
        if (node->kind == NODE_ASM && !is_harmless_asm(facts->unit, node))
            add_hazard(state, function, node, asm_hazard,
                       "move it into a function marked TWC_WRITES(pointer, size), or TWC_IGNORE if "
                       "it writes nothing that lasts");
        if (uses_global(facts, node)) {
            g_ptr_array_add(state->uses, (void *)node);
            g_ptr_array_add(state->users, (void *)function);
        }
    }
}

static bool is_event_handler(const analysis *facts, const function_facts *function)
{
    if (function->slot)
        return function->slot->role == SLOT_EVENT;
    const GPtrArray *parameters = function->parameters;
    return is_registered(function) && parameters->len == 2 &&
           is_event_pointer(facts, ((ast_symbol *)parameters->pdata[1])->type);
}

static void add_handler(survey *state, const ast_symbol *handler)
{
    const char *id = id_of(state->facts->unit, handler);
    ADD_NOTE(state, "H", id);
    reach_from(&state->graph, id);
}

static void survey_unit(survey *state)
{
    const analysis *facts = state->facts;
    for (unsigned i = 0; i < facts->functions->len; i++) {
        const function_facts *function = facts->functions->pdata[i];
        if (function->is_exported)
            ADD_NOTE(state, "D", function->symbol->name);
        if (function->is_wanted[TWC_LOGGED])
            survey_function(state, function);
    }
    for (unsigned i = 0; i < facts->unit->aliases->len; i++)
        ADD_NOTE(state, "D", ((ast_symbol *)facts->unit->aliases->pdata[i])->name);
    for (unsigned i = 0; i < facts->named->len; i++) {
        const ast_node *name = facts->named->pdata[i];
        const function_facts *function = name->symbol->function;
        if (function ? function->is_address_taken : !is_called(name))
            add_edge(state, id_of_type(name->symbol->type), id_of(facts->unit, name->symbol));
    }
    for (unsigned i = 0; i < facts->functions->len; i++) {
        const function_facts *function = facts->functions->pdata[i];
        if (is_event_handler(facts, function))
            add_handler(state, function->symbol);
    }
    for (unsigned i = 0; i < facts->outside_handlers->len; i++)
        add_handler(state, facts->outside_handlers->pdata[i]);
}

static void report_or_defer(survey *state, const finding *found)
{
    ast_unit *unit = state->facts->unit;
    const char *id = id_of(unit, found->function->symbol);
    if (!found->unless_compiled && is_reached(&state->graph, id)) {
        report_at(unit, SEVERITY_WARNING, found->token, found->message, found->remedy);
    } else if (!unit->job->no_warnings) {
        diagnostic later = diagnostic_at(unit, found->token, found->message, found->remedy);
        ADD_NOTE(state, "W", id, found->unless_compiled ? found->unless_compiled->name : "",
                 later.file, unit_format(unit, "%d", later.line), later.word,
                 unit_format(unit, "%d", later.twins), later.message, later.remedy);
    }
}

/* As when a macro uses each element of one array. */
static bool repeats(const ast_unit *unit, const finding *earlier, const finding *later)
{
    const c_token *one = token_of(unit, earlier->token), *other = token_of(unit, later->token);
    return one->line == other->line && one->text == other->text &&
           earlier->function == later->function;
}

static int compare_findings(const void *one, const void *other)
{
    return ((const finding *)one)->token - ((const finding *)other)->token;
}

const char *report_warnings(analysis *facts)
{
    g_autoptr(GArray) findings = g_array_new(FALSE, FALSE, sizeof(finding));
    g_autoptr(GString) notes = g_string_new(NULL);
    survey state = {facts, findings, new_array(facts), new_array(facts), new_call_graph(), notes};
    survey_unit(&state);
    g_autoptr(GHashTable) reached = g_hash_table_new(NULL, NULL);
    for (unsigned i = 0; i < facts->functions->len; i++) {
        function_facts *function = facts->functions->pdata[i];
        if (is_reached(&state.graph, id_of(facts->unit, function->symbol)))
            g_hash_table_add(reached, function);
    }
    find_shared_globals(facts, state.uses, state.users, reached, findings);
    g_array_sort(findings, compare_findings);
    for (unsigned i = 0; i < findings->len; i++) {
        const finding *found = &g_array_index(findings, finding, i);
        if (i == 0 || !repeats(facts->unit, found - 1, found))
            report_or_defer(&state, found);
    }
    free_call_graph(&state.graph);
    return unit_format(facts->unit, "%s", notes->str);
}
