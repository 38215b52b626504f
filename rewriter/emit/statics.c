/* Makes each static local one object for all of a function's variants, and gives __func__ the
 * user's name in all of them.
 *
 * A static local moves to file scope under a new name. If it depends on names that only the
 * function knows, it stays, and takes an assembler name by which the clones declare it. */
#include "emit/emit.h"

static bool is_static_local(const ast_node *node)
{
    return node->kind == NODE_VARIABLE && node->symbol->kind == SYMBOL_GLOBAL &&
           !node->symbol->is_external && node->symbol->in_function;
}

static bool defines_type_name(const token_list *source, int at)
{
    if (token_is(source, at, "enum"))
        return token_is(source, at + 1, "{") || token_is(source, at + 2, "{");
    return token_is(source, at, "{") && source->tokens[at - 1].kind == TOKEN_WORD &&
           !is_one_of(source->tokens[at - 1].text, " struct union ");
}

/* Each variant has its own labels, so each needs its own table of their addresses. */
static bool takes_label_address(const token_list *source, const ast_node *declaration)
{
    for (int i = declaration->first; i < declaration->last; i++)
        if (token_is(source, i, "&&") && source->tokens[i - 1].kind == TOKEN_PUNCTUATOR &&
            source->tokens[i + 1].kind == TOKEN_WORD && !source->tokens[i + 1].symbol &&
            !token_is(source, i + 1, "sizeof"))
            return true;
    return false;
}

static bool can_move(const token_list *source, const ast_node *declaration,
                     const ast_symbol *function)
{
    for (int i = declaration->first; i <= declaration->last; i++) {
        const ast_symbol *symbol = source->tokens[i].symbol;
        bool is_outer_local = symbol && symbol->in_function && symbol->kind != SYMBOL_FIELD &&
                              symbol->token < declaration->first;
        if (defines_type_name(source, i) || symbol == function ||
            (is_outer_local && (!symbol->link_name || symbol->is_shared_by_label)))
            return false;
    }
    return true;
}

static void add_label(const ast_unit *unit, const ast_node *variable)
{
    int end = variable->first;
    while (is_one_of(token_of(unit, end + 1)->text, " ( ) [ "))
        end = token_after_group(&unit->source, end + 1) - 1;
    variable->symbol->is_shared_by_label = true;
    token_of(unit, end)->plain_suffix = unit_format(
        unit, " __asm__(\"%s\") __attribute__((__used__))", variable->symbol->link_name);
}

static void share(const ast_unit *unit, const ast_node *declaration, const ast_node *function,
                  GHashTable *names, GArray *insertions)
{
    bool moves = can_move(&unit->source, declaration, function->symbol);
    FOR_EACH_CHILD (variable, declaration) {
        if (!is_static_local(variable))
            continue;
        ast_symbol *symbol = variable->symbol;
        symbol->link_name =
            unit_format(unit, "%s__static_%s", function->symbol->name, symbol->name);
        if (!g_hash_table_add(names, (void *)symbol->link_name))
            symbol->link_name = unit_format(unit, "%s_%d", symbol->link_name, symbol->token);
        if (!moves)
            add_label(unit, variable);
    }
    if (!moves)
        return;
    insertion moved = {start_of_declaration(unit, function->first), NULL, declaration};
    g_array_append_val(insertions, moved);
    for (int i = declaration->first; i <= declaration->last; i++)
        token_of(unit, i)->moved = true;
}

static void rename_tokens(const ast_unit *unit, const ast_node *function)
{
    for (int i = function->first; i <= function->last; i++) {
        c_token *token = token_of(unit, i);
        const ast_symbol *symbol = token->symbol;
        if (symbol && symbol->kind == SYMBOL_GLOBAL && symbol->link_name &&
            !symbol->is_shared_by_label)
            token->replacement = symbol->link_name;
        else if (unit->is_clang && function->symbol->pretty_name &&
                 g_str_equal(token->text, "__PRETTY_FUNCTION__"))
            token->replacement = function->symbol->pretty_name;
        else if (token->text[0] == '_' &&
                 is_one_of(token->text, " __func__ __FUNCTION__ __PRETTY_FUNCTION__ "))
            token->replacement = unit_format(unit, "\"%s\"", function->symbol->name);
    }
}

void share_static_locals(const analysis *facts, GArray *insertions)
{
    const ast_unit *unit = facts->unit;
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    for (unsigned i = 0; i < facts->functions->len; i++) {
        const function_facts *function = facts->functions->pdata[i];
        if (!function->is_wanted[TWC_WATCHED])
            continue;
        bool is_folded = unit->job->form == REWRITE_FOR_READER &&
                         token_of(unit, function->node->first)->in_library;
        FOR_EACH_EVALUATED (node, function->body)
            if (node->kind == NODE_DECLARATION && node->child &&
                is_static_local(last_child(node)) && !is_folded &&
                !takes_label_address(&unit->source, node))
                share(unit, node, function->node, names, insertions);
        rename_tokens(unit, function->node);
    }
}
