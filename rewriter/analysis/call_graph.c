#include "analysis/call_graph.h"

call_graph new_call_graph(void)
{
    return (call_graph){
        g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)g_hash_table_unref),
        g_hash_table_new(g_str_hash, g_str_equal)};
}

void free_call_graph(call_graph *graph)
{
    g_hash_table_unref(graph->callees);
    g_hash_table_unref(graph->reached);
}

bool add_call(call_graph *graph, const char *caller, const char *callee)
{
    GHashTable *callees = g_hash_table_lookup(graph->callees, caller);
    if (!callees) {
        callees = g_hash_table_new(g_str_hash, g_str_equal);
        g_hash_table_insert(graph->callees, (void *)caller, callees);
    }
    return g_hash_table_add(callees, (void *)callee);
}

void reach_from(call_graph *graph, const char *function)
{
    g_autoptr(GPtrArray) due = g_ptr_array_new();
    g_ptr_array_add(due, (void *)function);
    while (due->len > 0) {
        void *name = g_ptr_array_remove_index(due, due->len - 1);
        GHashTable *callees = g_hash_table_lookup(graph->callees, name);
        if (!g_hash_table_add(graph->reached, name) || !callees)
            continue;
        GHashTableIter each;
        g_hash_table_iter_init(&each, callees);
        while (g_hash_table_iter_next(&each, &name, NULL))
            g_ptr_array_add(due, name);
    }
}

bool is_reached(const call_graph *graph, const char *function)
{
    return g_hash_table_contains(graph->reached, function);
}
