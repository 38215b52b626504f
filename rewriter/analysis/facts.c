/* Runs the analysis, starting with the graph of who calls or names each function. */
#include "analysis/facts.h"

#include <string.h>

GPtrArray *new_array(const analysis *facts)
{
    GPtrArray *array = g_ptr_array_new();
    g_ptr_array_add(facts->arrays, array);
    return array;
}

/* An inline definition may leave the external one to another file. */
static bool provides_external_definition(const ast_unit *unit, const ast_symbol *symbol)
{
    bool follows_gnu = symbol->is_gnu_inline || unit->is_c89 || has_option(unit, "-fgnu89-inline");
    if (follows_gnu)
        return symbol->has_inline_declaration || !symbol->has_extern_inline;
    return symbol->has_plain_declaration || symbol->has_extern_inline;
}

/* The clones of a function that libclang cannot read only stop speculation and call the plain one.
 * The analysis sees it as empty. */
static ast_node *emptied(const ast_unit *unit, const ast_node *function)
{
    ast_node *copy = UNIT_NEW(unit, ast_node), *body = UNIT_NEW(unit, ast_node);
    *copy = *function;
    copy->child = body;
    *body = (ast_node){.kind = NODE_BLOCK,
                       .first = token_of(unit, function->last)->partner,
                       .last = function->last,
                       .type = function->type,
                       .parent = copy};
    return copy;
}

static void add_function(analysis *facts, ast_node *node)
{
    ast_symbol *symbol = node->symbol;
    if (symbol->is_unreadable)
        node = emptied(facts->unit, node);
    function_facts *function = symbol->function = UNIT_NEW(facts->unit, function_facts);
    *function = (function_facts){.symbol = symbol,
                                 .node = node,
                                 .body = last_child(node),
                                 .parameters = new_array(facts),
                                 .callees = new_array(facts),
                                 .callers = new_array(facts),
                                 .call_sites = new_array(facts)};
    function->is_exported = symbol->is_external && !g_str_equal(symbol->name, "main") &&
                            provides_external_definition(facts->unit, symbol);
    for (ast_symbol **parameter = symbol->parameters; *parameter; parameter++) {
        variable_of(facts, *parameter)->is_parameter = true;
        g_ptr_array_add(function->parameters, *parameter);
    }
    g_ptr_array_add(facts->functions, function);
}

static bool has_mutable_static(const ast_node *function)
{
    FOR_EACH_EVALUATED (node, function)
        if (node->kind == NODE_VARIABLE && node->symbol->kind == SYMBOL_GLOBAL &&
            !node->symbol->is_external && !node->type->is_const)
            return true;
    return false;
}

/* A system header's function that libclang cannot read, or that the table of libc knows better,
 * counts as declared only. So does one whose static local model.tw.c could not share. */
static bool has_usable_body(const analysis *facts, const ast_node *node)
{
    const ast_unit *unit = facts->unit;
    const ast_symbol *symbol = node->symbol;
    if (node->kind != NODE_FUNCTION || symbol->written_argument)
        return false;
    if (symbol->is_unreadable && (symbol->is_variadic || token_of(unit, node->first)->in_library ||
                                  !token_is(&unit->source, node->last, "}")))
        return false;
    if (facts->target->has_inline_api && find_api_function(facts, symbol))
        return false;
    if (!token_of(unit, node->first)->in_library)
        return true;
    return !find_library_function(symbol->name) && !g_str_has_prefix(symbol->name, "twc_") &&
           !(unit->job->form == REWRITE_FOR_READER && has_mutable_static(node));
}

/* The expression whose value may be the named function: the name with any &, casts and choices. */
static const ast_node *whole_value(const ast_node *name)
{
    const ast_node *value = name;
    for (const ast_node *parent; (parent = value->parent); value = parent) {
        bool is_arm = parent->kind == NODE_CONDITIONAL && value != parent->child;
        if (!is_arm && parent->kind != NODE_WRAPPER && parent->kind != NODE_CAST &&
            parent->kind != NODE_ADDRESS)
            break;
    }
    return value;
}

static const handler_slot *slot_filled_by(const analysis *facts, const ast_node *value)
{
    const ast_symbol *field = value->initialises;
    const ast_node *parent = value->parent;
    if (parent && op_is(parent, "=") && unwrapped(parent->child)->kind == NODE_MEMBER)
        field = unwrapped(parent->child)->symbol;
    if (!field || !field->record || !field->record->name)
        return NULL;
    for (const handler_slot *slot = facts->target->slots; slot->record; slot++)
        if (g_str_equal(slot->field, field->name) && g_str_equal(slot->record, field->record->name))
            return slot;
    return NULL;
}

static bool is_commit_action(const ast_node *value)
{
    const call_facts *call = value->parent ? value->parent->call : NULL;
    return call && call->api && call_argument(value->parent, call->api->action_argument) == value;
}

static void note_address(analysis *facts, const ast_node *name)
{
    const ast_node *value = whole_value(name);
    const handler_slot *slot = slot_filled_by(facts, value);
    ast_symbol *symbol = name->symbol->alias_of ? name->symbol->alias_of : name->symbol;
    function_facts *function = symbol->function;
    if (!function) {
        if (slot && slot->role == SLOT_EVENT)
            g_ptr_array_add(facts->outside_handlers, symbol);
    } else if (!slot) {
        function->is_address_taken |= !is_commit_action(value);
    } else if (function->slot && function->slot != slot && function->slot->role == slot->role) {
        function->is_address_taken = true;
    } else if (!function->slot || slot->role < function->slot->role) {
        function->slot = slot;
    }
}

static void link_functions(function_facts *caller, function_facts *callee)
{
    if (!caller || !callee)
        return;
    g_ptr_array_add(caller->callees, callee);
    g_ptr_array_add(callee->callers, caller);
}

static void note_name(analysis *facts, function_facts *caller, ast_node *name)
{
    g_ptr_array_add(facts->named, name);
    if (!is_called(name)) {
        name->call = classify_function(facts, name->symbol);
        note_address(facts, name);
        return;
    }
    ast_node *call = name->parent;
    while (call->kind != NODE_CALL)
        call = call->parent;
    name->call = call->call;
    if (call->call->kind == CALL_DEFINED && caller) {
        link_functions(caller, call->call->callee->function);
        g_ptr_array_add(call->call->callee->function->call_sites, call);
    }
}

/* Static initialisers are not evaluated, but they do take addresses. */
static void find_names(analysis *facts, function_facts *caller, ast_node *node)
{
    if (node->is_unevaluated && node->role != ROLE_INIT)
        return;
    if (node->kind == NODE_CALL) {
        classify_call(facts, node);
    } else if (node->kind == NODE_NAME && node->symbol->kind == SYMBOL_FUNCTION) {
        note_name(facts, caller, node);
    } else if (node->kind == NODE_NAME && node->symbol->kind == SYMBOL_GLOBAL && !caller) {
        variable_of(facts, node->symbol)->is_addressed = true;
    } else if (node->kind == NODE_VARIABLE && node->symbol->cleanup) {
        node->call = classify_function(facts, node->symbol->cleanup);
        if (node->call->kind == CALL_DEFINED) {
            link_functions(caller, node->call->callee->function);
            node->call->callee->function->is_address_taken = true;
        }
    }
    FOR_EACH_CHILD (child, node)
        find_names(facts, child->is_unevaluated ? NULL : caller, child);
}

/* Code that libclang dropped may have taken the address of any function that it names. */
static void find_unreadable_names(const analysis *facts)
{
    const ast_unit *unit = facts->unit;
    g_autoptr(GHashTable) words = g_hash_table_new(NULL, NULL);
    for (unsigned i = 0; i < unit->definitions->len; i++) {
        const ast_node *node = unit->definitions->pdata[i];
        for (int at = node->first; node->symbol->is_unreadable && at < node->last; at++)
            if (!token_of(unit, at)->symbol && !token_is(&unit->source, at + 1, "("))
                g_hash_table_add(words, (void *)token_of(unit, at)->text);
    }
    for (unsigned i = 0; i < facts->functions->len; i++) {
        function_facts *function = facts->functions->pdata[i];
        function->is_address_taken |= g_hash_table_contains(words, function->symbol->name);
    }
}

static bool keeps_to_strict_aliasing(const ast_unit *unit)
{
    for (int i = 0; i < unit->source.count; i++)
        if (!token_of(unit, i)->in_library && strstr(token_of(unit, i)->text, "may_alias"))
            return false;
    return !has_option(unit, "-fno-strict-aliasing");
}

void analyse(analysis *facts, ast_unit *unit)
{
    *facts =
        (analysis){.unit = unit,
                   .target = unit->job->target == TARGET_ROSS ? &ross_target : &twcc_target,
                   .arrays = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref)};
    facts->trusts_types = keeps_to_strict_aliasing(unit);
    facts->functions = new_array(facts);
    facts->named = new_array(facts);
    facts->outside_handlers = new_array(facts);
    GPtrArray *definitions = unit->definitions;
    for (unsigned i = 0; i < definitions->len; i++)
        if (has_usable_body(facts, definitions->pdata[i]))
            add_function(facts, definitions->pdata[i]);
    for (unsigned i = 0; i < unit->aliases->len; i++) {
        const ast_symbol *alias = unit->aliases->pdata[i];
        if (alias->is_external && alias->alias_of->function)
            alias->alias_of->function->is_exported = true;
    }
    for (unsigned i = 0; i < definitions->len; i++) {
        ast_node *node = definitions->pdata[i];
        if (node->kind == NODE_VARIABLE || node->symbol->function ||
            !token_of(unit, node->first)->in_library)
            find_names(facts, node->symbol->is_unreadable ? NULL : node->symbol->function, node);
    }
    find_unreadable_names(facts);
    find_wanted_variants(facts);
    for (unsigned i = 0; i < facts->functions->len; i++)
        mark_accesses(facts, facts->functions->pdata[i]);
    find_places(facts);
    find_differing_variants(facts);
}

void free_analysis(analysis *facts)
{
    g_ptr_array_unref(facts->arrays);
}
