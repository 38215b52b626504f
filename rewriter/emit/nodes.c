/* Walks a function, copying its tokens and handing each node to the transformation that wants it.
 */
#include "emit/printer.h"

#include <string.h>

static const char *shared_name(const printer *print, const ast_symbol *variable)
{
    return clone_name(print->unit, variable->link_name, print->clone);
}

/* Forward code may put a statement between a loop and its pragma, so it keeps only the pragmas
 * that change results. */
static void print_pragmas(printer *print, const char *pragmas)
{
    if (print->clone == TWC_REVERSE || (print->clone == TWC_FORWARD && !strstr(pragmas, "pack") &&
                                        !strstr(pragmas, "STDC") && !strstr(pragmas, " fp ")))
        return;
    end_line(print->out);
    write_text(print->out, "%s", pragmas);
}

void print_tokens(printer *print, int first, int last)
{
    for (int i = first; i <= last; i++) {
        const c_token *token = token_of(print->unit, i);
        const ast_symbol *symbol = token->symbol;
        if (token->pragmas && print->out->led != i)
            print_pragmas(print, token->pragmas);
        if (symbol && symbol->is_shared_by_label && i > symbol->definition->parent->last)
            write_as(print->out, i, shared_name(print, symbol));
        else if (!token->moved)
            write_token(print->out, i);
    }
}

void print_part(printer *print, const ast_node *node, int first, int last)
{
    FOR_EACH_CHILD (child, node) {
        if (child->is_unevaluated || child->first < first || child->last > last)
            continue;
        print_tokens(print, first, child->first - 1);
        print_node(print, child);
        first = child->last + 1;
    }
    print_tokens(print, first, last);
}

void print_bare(printer *print, const ast_node *node)
{
    print_part(print, node, node->first, node->last);
}

void print_operand(printer *print, const ast_node *node, void (*how)(printer *, const ast_node *))
{
    const token_list *source = &print->unit->source;
    bool has_comma = false;
    for (int i = node->first; i <= node->last && !has_comma; i++) {
        has_comma = token_is(source, i, ",");
        if (token_is(source, i, "("))
            i = source->tokens[i].partner;
    }
    if (has_comma)
        write_text(print->out, "(");
    how(print, node);
    if (has_comma)
        write_text(print->out, ")");
}

const char *site_of(const printer *print, const ast_node *node, bool quotes)
{
    const ast_unit *unit = print->unit;
    const c_token *token = token_of(unit, node->first);
    if (!quotes)
        return unit_format(unit, "\"%s:%d\"", token->file, token->line);
    return unit_format(unit, "\"%s:%d: '%s'\"", token->file, token->line,
                       escaped(unit, excerpt(unit, node)));
}

void need_declaration(printer *print, const char *text)
{
    if (g_hash_table_add(print->declared, (void *)text))
        g_string_append_printf(print->declarations, "%s\n", text);
}

/* As in `void visit(node *node)`. */
static bool is_hidden_by_variable(const printer *print, const char *type)
{
    if (!strchr(type, '(') && (strstr(type, "struct ") || g_str_has_prefix(type, "twc_")))
        return false;
    const GPtrArray *parameters = print->function->parameters;
    g_autofree char *words = g_strdelimit(g_strdup_printf(" %s ", type), "*()[],", ' ');
    for (unsigned i = 0; i < parameters->len; i++)
        if (is_one_of(((ast_symbol *)parameters->pdata[i])->name, words))
            return true;
    return print->clone == TWC_REVERSE && print->function->plan->hides_type;
}

const char *type_name(printer *print, const char *type)
{
    const ast_unit *unit = print->unit;
    if (!is_hidden_by_variable(print, type))
        return strpbrk(type, "([") ? unit_format(unit, "__typeof__(%s)", type) : type;
    g_autofree char *digest = g_compute_checksum_for_string(G_CHECKSUM_SHA1, type, -1);
    const char *alias = unit_format(unit, "twc_type_%.8s", digest);
    need_declaration(print, unit_format(unit, "typedef __typeof__(%s) %s;", type, alias));
    return alias;
}

const char *typed_name(printer *print, const char *type, const char *name)
{
    type = type_name(print, type);
    return unit_format(print->unit, g_str_has_suffix(type, "*") ? "%s%s" : "%s %s", type, name);
}

/* The clone keeps its own copy of a shared static local, but only for the sake of its type. */
static void print_declaration(printer *print, const ast_node *declaration)
{
    FOR_EACH_CHILD (variable, declaration)
        if (variable->call)
            token_of(print->unit, variable->symbol->cleanup_token)->replacement =
                cleanup_name(print, variable);
    print_bare(print, declaration);
    FOR_EACH_CHILD (variable, declaration) {
        const ast_symbol *symbol = variable->symbol;
        if (variable->call)
            token_of(print->unit, symbol->cleanup_token)->replacement = NULL;
        if (symbol && symbol->is_shared_by_label)
            write_text(print->out, " extern %s__typeof__(%s) %s __asm__(\"%s\");",
                       symbol->is_thread_local ? "__thread " : "", symbol->name,
                       shared_name(print, symbol), symbol->link_name);
    }
}

static void print_asm(printer *print, const ast_node *statement)
{
    write_lead(print->out, statement->first);
    write_text(print->out, "{ twc_irreversible(%s, \"%s\"); ", site_of(print, statement, false),
               asm_hazard);
    print_bare(print, statement);
    write_text(print->out, " }");
}

void print_checked(printer *print, const ast_node *node)
{
    if (node->kind == NODE_DECLARATION)
        print_declaration(print, node);
    else if (node->kind == NODE_ASM && !is_harmless_asm(print->unit, node))
        print_asm(print, node);
    else if (!print_update(print, node) && !print_access(print, node) && !print_call(print, node))
        print_bare(print, node);
}

void print_node(printer *print, const ast_node *node)
{
    const c_token *first = token_of(print->unit, node->first);
    if (first->moved)
        return;
    if (first->pragmas && print->out->led != node->first) {
        print_pragmas(print, first->pragmas);
        write_lead(print->out, node->first);
    }
    if (node->target_access)
        print_target_access(print, node);
    else if (print->clone != TWC_FORWARD || !print_noted(print, node))
        print_checked(print, node);
}
