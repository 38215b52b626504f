/* Decides what each variant must add to the code, and so which clones a function needs. One that
 * adds nothing, and calls only functions that add nothing, is served by the plain function. */
#include "analysis/facts.h"

static check_kind watched_check(const analysis *facts, access_mode access, place where)
{
    if (access != ACCESS_READ)
        return access == ACCESS_WRITE ? CHECK_WRITE : CHECK_UPDATE;
    bool is_event = where == PLACE_EVENT || where == PLACE_PAYLOAD;
    return where == PLACE_CONSTANT || (is_event && !facts->assumes_events) ? CHECK_NONE
                                                                           : CHECK_READ;
}

check_kind check_for(const analysis *facts, access_mode access, place where, twc_variant variant)
{
    if (access == ACCESS_NONE || where == PLACE_STACK || where == PLACE_EXEMPT)
        return CHECK_NONE;
    if (variant == TWC_WATCHED)
        return watched_check(facts, access, where);
    if (access == ACCESS_READ)
        return CHECK_NONE;
    if (variant == TWC_GUARDED)
        return where == PLACE_STATE ? CHECK_NONE : CHECK_GUARD;
    return where == PLACE_STATE ? CHECK_LOG_STATE : CHECK_LOG;
}

bool reports_thread_local(const analysis *facts, const ast_node *node, twc_variant variant)
{
    return variant != TWC_WATCHED && node->kind == NODE_NAME && node->symbol->is_thread_local &&
           place_of_object(facts, node) == PLACE_THREAD_LOCAL;
}

bool uses_wrapper(const call_facts *call, twc_variant variant)
{
    if (call->kind != CALL_LIBRARY)
        return false;
    wrapping least = variant == TWC_WATCHED ? WRAP_WATCHED : WRAP_CLONES;
    return call->library->wraps >= (variant == TWC_PLAIN ? WRAP_ALWAYS : least);
}

ast_node *watched_data(const analysis *facts, const ast_node *call, twc_variant variant)
{
    const api_function *api = call->call->api;
    ast_node *data = api ? call_argument(call, api->data_argument) : NULL;
    if (!data || uncast(data)->kind == NODE_CONSTANT ||
        !check_for(facts, ACCESS_READ, place_of_target(facts, data), variant))
        return NULL;
    return data;
}

bool may_be_handler(const analysis *facts, const function_facts *function)
{
    if (function->slot && function->slot->role == SLOT_EVENT)
        return true;
    if (!function->is_address_taken || function->symbol->type->target->kind != TYPE_VOID)
        return false;
    for (const handler_slot *slot = facts->target->slots; slot->record; slot++)
        if (slot->role == SLOT_EVENT && slot->parameter_count == (int)function->parameters->len)
            return true;
    return false;
}

/* An inline definition's address is that of the external definition, whose file registers it. */
bool is_registered(const function_facts *function)
{
    bool is_named =
        function->is_address_taken || (function->slot && function->slot->role != SLOT_PLAIN);
    return function->is_exported || (is_named && !function->symbol->is_external);
}

static bool *flag_of(function_facts *function, twc_variant variant, bool goes_down)
{
    return goes_down ? &function->is_wanted[variant] : &function->differs[variant];
}

/* Being wanted spreads down to callees, and differing spreads up to callers. */
static void spread(const analysis *facts, twc_variant variant, bool goes_down)
{
    g_autoptr(GPtrArray) due = g_ptr_array_new();
    for (unsigned i = 0; i < facts->functions->len; i++)
        if (*flag_of(facts->functions->pdata[i], variant, goes_down))
            g_ptr_array_add(due, facts->functions->pdata[i]);
    while (due->len > 0) {
        const function_facts *function = g_ptr_array_remove_index(due, due->len - 1);
        const GPtrArray *next = goes_down ? function->callees : function->callers;
        for (unsigned i = 0; i < next->len; i++) {
            bool *flag = flag_of(next->pdata[i], variant, goes_down);
            if (!*flag)
                g_ptr_array_add(due, next->pdata[i]);
            *flag = true;
        }
    }
}

void spread_to_callers(const analysis *facts, twc_variant variant)
{
    spread(facts, variant, false);
}

void find_wanted_variants(analysis *facts)
{
    for (unsigned i = 0; i < facts->functions->len; i++) {
        function_facts *function = facts->functions->pdata[i];
        if (!is_registered(function) || function->symbol->is_ignored)
            continue;
        bool is_init_only = !function->is_exported && !function->is_address_taken &&
                            function->slot->role == SLOT_INIT;
        function->is_wanted[TWC_WATCHED] = true;
        function->is_wanted[TWC_GUARDED] = function->is_wanted[TWC_LOGGED] = !is_init_only;
    }
    for (twc_variant variant = TWC_GUARDED; variant <= TWC_WATCHED; variant++)
        spread(facts, variant, true);
}

static bool changes_call(const call_facts *call, twc_variant variant)
{
    if (call->kind == CALL_LIBRARY)
        return call->hazard ||
               (uses_wrapper(call, variant) && call->library->wraps != WRAP_ALWAYS) ||
               variant == TWC_WATCHED;
    return call->kind != CALL_HARMLESS && call->kind != CALL_API && call->kind != CALL_DEFINED;
}

static bool changes_node(const analysis *facts, const ast_node *node, twc_variant variant)
{
    if (node->access && check_for(facts, node->access, place_of_object(facts, node), variant))
        return true;
    if (node->target_access &&
        check_for(facts, node->target_access, place_of_target(facts, node), variant))
        return true;
    /* model.tw.c cannot rename what a system header's inline function calls. */
    if (node->kind == NODE_CALL && node->call->kind == CALL_LIBRARY &&
        facts->unit->job->form == REWRITE_FOR_READER &&
        token_of(facts->unit, node->last)->in_library)
        return uses_wrapper(node->call, variant);
    if (node->kind == NODE_CALL)
        return changes_call(node->call, variant) || watched_data(facts, node, variant);
    if (node->kind == NODE_VARIABLE)
        return node->call && changes_call(node->call, variant);
    if (node->kind == NODE_ASM)
        return !is_harmless_asm(facts->unit, node);
    return reports_thread_local(facts, node, variant);
}

static bool changes_function(const analysis *facts, const function_facts *function,
                             twc_variant variant)
{
    FOR_EACH_EVALUATED (node, function->body)
        if (changes_node(facts, node, variant))
            return true;
    return function->symbol->is_unreadable;
}

void find_differing_variants(analysis *facts)
{
    for (twc_variant variant = TWC_GUARDED; variant <= TWC_WATCHED; variant++) {
        for (unsigned i = 0; i < facts->functions->len; i++) {
            function_facts *function = facts->functions->pdata[i];
            function->differs[variant] =
                function->is_wanted[variant] && changes_function(facts, function, variant);
        }
        spread_to_callers(facts, variant);
    }
}
