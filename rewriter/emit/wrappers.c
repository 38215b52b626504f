/* Puts the runtime's wrappers in place of the libc functions that even plain code must not call,
 * such as malloc, and of any wrapped function whose address is taken. */
#include "emit/emit.h"

int start_of_declaration(const ast_unit *unit, int token)
{
    const GPtrArray *definitions = unit->definitions;
    unsigned low = 0, high = definitions->len;
    while (low < high) {
        unsigned middle = low + (high - low) / 2;
        if (((ast_node *)definitions->pdata[middle])->last < token)
            low = middle + 1;
        else
            high = middle;
    }
    const ast_node *previous = low > 0 ? definitions->pdata[low - 1] : NULL;
    int floor = previous && previous->kind == NODE_FUNCTION ? previous->last + 1 : 0;
    int at = ((ast_node *)definitions->pdata[low])->first;
    bool in_library = token_of(unit, at)->in_library;
    for (; at > floor && !token_is(&unit->source, at - 1, ";"); at--) {
        const c_token *before = token_of(unit, at - 1);
        /* A system header's other functions are not among the definitions. */
        if (before->in_library != in_library || (in_library && g_str_equal(before->text, "}")))
            break;
        if (is_one_of(before->text, " ) ] } "))
            at = before->partner + 1;
    }
    return at;
}

const char *declare_like(const ast_unit *unit, const ast_symbol *function, const char *name)
{
    const char *type = function->name;
    if (function->in_function || g_str_has_prefix(type, "__builtin_"))
        type = function->type->spelling ? function->type->spelling : "int ()";
    return unit_format(unit, "__typeof__(%s) %s%s", type, name,
                       function->never_returns ? " __attribute__((__noreturn__))" : "");
}

const char *declare_wrapper(const ast_unit *unit, const call_facts *call)
{
    const char *name = unit_format(unit, "twc_libc_%s", call->library->name);
    return unit_format(unit, "extern %s;", declare_like(unit, call->callee, name));
}

static void replace(const ast_unit *unit, int token, const call_facts *call, GHashTable *declared,
                    GArray *insertions)
{
    token_of(unit, token)->replacement = unit_format(unit, "twc_libc_%s", call->library->name);
    bool is_folded = unit->job->form == REWRITE_FOR_READER && token_of(unit, token)->in_library;
    if (is_folded || !g_hash_table_add(declared, (void *)call->library))
        return;
    insertion declaration = {start_of_declaration(unit, token), declare_wrapper(unit, call), NULL};
    g_array_append_val(insertions, declaration);
}

/* A function that libclang could not parse must still not hand an LP's memory to libc's free. */
static void replace_by_spelling(const ast_unit *unit, const ast_node *function, GArray *insertions)
{
    const token_list *source = &unit->source;
    for (int i = function->first + 1; i < function->last; i++) {
        c_token *token = token_of(unit, i);
        const library_function *library = find_library_function(token->text);
        if (!library || library->wraps != WRAP_ALWAYS || token->replacement ||
            !token_is(source, i + 1, "(") || is_one_of(source->tokens[i - 1].text, " . -> "))
            continue;
        token->replacement = unit_format(unit, "twc_libc_%s", library->name);
        insertion declaration = {
            start_of_declaration(unit, i),
            unit_format(unit, "extern __typeof__(%s) %s;", library->name, token->replacement),
            NULL};
        g_array_append_val(insertions, declaration);
    }
}

void replace_library_names(const analysis *facts, GArray *insertions)
{
    g_autoptr(GHashTable) declared = g_hash_table_new(NULL, NULL);
    for (unsigned i = 0; i < facts->named->len; i++) {
        const ast_node *name = facts->named->pdata[i];
        if (uses_wrapper(name->call, is_called(name) ? TWC_PLAIN : TWC_WATCHED))
            replace(facts->unit, name->first, name->call, declared, insertions);
    }
    for (unsigned i = 0; i < facts->unit->definitions->len; i++) {
        const ast_node *node = facts->unit->definitions->pdata[i];
        if (node->symbol->is_unreadable && !token_of(facts->unit, node->first)->in_library)
            replace_by_spelling(facts->unit, node, insertions);
    }
}
