/* Ways to move about in the tree, and the unit's memory. */
#include "source/tree.h"

#include <stdarg.h>

enum { LONGEST_EXCERPT = 60 };

void *unit_allocate(const ast_unit *unit, size_t size)
{
    void *memory = g_malloc0(size);
    g_ptr_array_add(unit->memory, memory);
    return memory;
}

const char *unit_format(const ast_unit *unit, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_ptr_array_add(unit->memory, text);
    return text;
}

ast_node *child_at(const ast_node *node, int index)
{
    ast_node *child = node->child;
    for (; child && index > 0; index--)
        child = child->next;
    return child;
}

ast_node *child_in_role(const ast_node *node, node_role role)
{
    FOR_EACH_CHILD (child, node)
        if (child->role == role)
            return child;
    return NULL;
}

ast_node *last_child(const ast_node *node)
{
    ast_node *child = node->child;
    while (child && child->next)
        child = child->next;
    return child;
}

static ast_node *first_evaluated(ast_node *node)
{
    while (node && node->is_unevaluated)
        node = node->next;
    return node;
}

ast_node *unwrapped(const ast_node *node)
{
    while (node->kind == NODE_WRAPPER && first_evaluated(node->child))
        node = first_evaluated(node->child);
    return (ast_node *)node;
}

ast_node *uncast(const ast_node *node)
{
    ast_node *inner = unwrapped(node);
    while (inner->kind == NODE_CAST)
        inner = unwrapped(last_child(inner));
    return inner;
}

ast_node *user_of(const ast_node *node)
{
    ast_node *user = node->parent;
    while (user && user->kind == NODE_WRAPPER)
        user = user->parent;
    return user;
}

ast_node *next_outside(const ast_node *node, const ast_node *root)
{
    for (; node != root; node = node->parent) {
        ast_node *sibling = first_evaluated(node->next);
        if (sibling)
            return sibling;
    }
    return NULL;
}

ast_node *next_evaluated(const ast_node *node, const ast_node *root)
{
    ast_node *child = first_evaluated(node->child);
    return child ? child : next_outside(node, root);
}

bool contains_kind(const ast_node *root, node_kind kind)
{
    FOR_EACH_EVALUATED (node, root)
        if (node->kind == kind)
            return true;
    return false;
}

bool same_tokens(const ast_unit *unit, const ast_node *one, const ast_node *other)
{
    one = unwrapped(one);
    other = unwrapped(other);
    if (one->last - one->first != other->last - other->first)
        return false;
    for (int i = 0; i <= one->last - one->first; i++) {
        const c_token *left = token_of(unit, one->first + i);
        const c_token *right = token_of(unit, other->first + i);
        if (left->text != right->text || left->symbol != right->symbol)
            return false;
    }
    return true;
}

bool is_inert(const ast_node *node)
{
    FOR_EACH_EVALUATED (part, node) {
        switch (part->kind) {
        case NODE_OTHER:
        case NODE_INCREMENT:
        case NODE_ASSIGNMENT:
        case NODE_CALL:
        case NODE_ATOMIC:
        case NODE_STATEMENT_EXPRESSION:
            return false;
        default:
            if (part->type->is_volatile)
                return false;
        }
    }
    return true;
}

const char *excerpt(const ast_unit *unit, const ast_node *node)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (int i = node->first; i <= node->last; i++) {
        const c_token *token = token_of(unit, i);
        if (i > node->first && text->len + token->length > LONGEST_EXCERPT)
            return unit_format(unit, "%s...", text->str);
        if (i > node->first && token->spaced)
            g_string_append_c(text, ' ');
        g_string_append(text, token->text);
    }
    return unit_format(unit, "%s", text->str);
}
