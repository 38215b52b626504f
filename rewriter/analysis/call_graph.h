/* Which functions a handler can reach, by name. The names must outlive the graph. */
#ifndef TWCC_ANALYSIS_CALL_GRAPH_H
#define TWCC_ANALYSIS_CALL_GRAPH_H

#include <glib.h>
#include <stdbool.h>

typedef struct {
    GHashTable *callees; /* a set for each caller */
    GHashTable *reached;
} call_graph;

call_graph new_call_graph(void);
void free_call_graph(call_graph *graph);

/* Returns whether the edge is new. Add all edges before reaching from anything. */
bool add_call(call_graph *graph, const char *caller, const char *callee);
void reach_from(call_graph *graph, const char *function);
bool is_reached(const call_graph *graph, const char *function);

#endif
