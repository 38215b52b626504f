/* Adds to forward code what the plan's notes ask for. The actions for leaving each open construct
 * are kept on a stack, so that a jump can take them all, innermost first, before it goes. */
#include "emit/printer.h"

enum { INDENT = 4 };

static const forward_notes no_notes;

static const forward_notes *notes_on(const ast_node *node)
{
    return node->notes ? node->notes : &no_notes;
}

static int indent_of(const printer *print, const ast_node *node)
{
    return token_of(print->unit, node->first)->indent;
}

static void print_action(writer *out, const action *step)
{
    switch (step->kind) {
    case ACTION_PUSH_CONSTANT:
        write_text(out, "twc_tape_push(%ld, %d);", step->value, step->bits);
        break;
    case ACTION_PUSH:
        if (step->bits)
            write_text(out, "twc_tape_push(%s, %d);", step->name, step->bits);
        else
            write_text(out, "TWC_PUSH(%s);", step->name);
        break;
    case ACTION_PUSH_COUNT:
        write_text(out, "twc_push_count(%s);", step->name);
        break;
    case ACTION_SET:
        write_text(out, "%s = %ld;", step->name, step->value);
        break;
    case ACTION_COUNT:
        write_text(out, "%s++;", step->name);
        break;
    case ACTION_MARK_LOG:
        write_text(out, "twc_mark = twc_mark_log();");
        break;
    case ACTION_KEEP_LOG:
        write_text(out, "twc_tape_keep_log(twc_mark);");
        break;
    }
}

static void print_actions(printer *print, const action *list, int indent)
{
    for (; list; list = list->next) {
        write_break(print->out, indent);
        print_action(print->out, list);
    }
}

static void print_exits(printer *print, unsigned depth, int indent)
{
    for (unsigned i = print->exits->len; i-- > depth;)
        print_actions(print, print->exits->pdata[i], indent);
}

static void open_exit(printer *print, const action *list)
{
    if (list)
        g_ptr_array_add(print->exits, (void *)list);
}

static void close_exits(printer *print, unsigned depth)
{
    g_ptr_array_set_size(print->exits, (int)depth);
}

static void print_temporaries(printer *print, int indent)
{
    const function_plan *plan = print->function->plan;
    if (plan->has_logged_part) {
        write_break(print->out, indent);
        write_text(print->out, "twc_log_mark twc_mark;");
    }
    for (unsigned i = 0; i < plan->temporaries->len; i++) {
        const temporary *variable = plan->temporaries->pdata[i];
        write_break(print->out, indent);
        write_text(print->out, "%s = 0;", typed_name(print, variable->type, variable->name));
    }
}

/* A block's own actions go inside its braces. */
static void print_block(printer *print, const ast_node *block, const action *before,
                        const action *after)
{
    int indent = token_of(print->unit, block->last)->indent + INDENT;
    unsigned depth = print->exits->len;
    const ast_node *statement = block->child;
    print_tokens(print, block->first, block->first);
    for (; statement && token_is(&print->unit->source, statement->first, "__label__");
         statement = statement->next)
        print_tokens(print, statement->first, statement->last);
    if (block == print->function->body)
        print_temporaries(print, indent);
    print_actions(print, before, indent);
    for (; statement; statement = statement->next) {
        if (statement->kind == NODE_CASE)
            close_exits(print, depth);
        print_node(print, statement);
        open_exit(print, notes_on(statement)->after_rest);
    }
    if (!always_jumps(block)) {
        print_exits(print, depth, indent);
        print_actions(print, after, indent);
    }
    close_exits(print, depth);
    print_tokens(print, block->last, block->last);
}

static unsigned depth_after(const printer *print, const ast_node *jump)
{
    if (jump->kind == NODE_RETURN)
        return 0;
    return jump->kind == NODE_BREAK ? print->break_depth : print->continue_depth;
}

static bool is_jump(const ast_node *node)
{
    return node->kind == NODE_RETURN || node->kind == NODE_BREAK || node->kind == NODE_CONTINUE;
}

/* A returned value is computed before the records that follow from it go on the tape. */
static void print_jump(printer *print, const ast_node *jump, int indent)
{
    writer *out = print->out;
    const ast_node *value = jump->child;
    if (!value || is_inert(value)) {
        print_exits(print, depth_after(print, jump), indent);
        print_bare(print, jump);
        return;
    }
    bool is_void = value->converted->kind == TYPE_VOID;
    write_as(out, jump->first, is_void ? "{" : "{ __auto_type twc_result = ((void)0,");
    print_node(print, value);
    write_text(out, is_void ? ";" : ");");
    print_exits(print, 0, indent + 2);
    write_break(out, indent + 2);
    write_text(out, is_void ? "return; }" : "return twc_result; }");
}

static void print_scope_of_jumps(printer *print, const ast_node *statement)
{
    const ast_node *body = child_in_role(statement, ROLE_BODY);
    unsigned break_depth = print->break_depth, continue_depth = print->continue_depth;
    print_part(print, statement, statement->first, body->first - 1);
    print->break_depth = print->exits->len;
    if (is_loop(statement))
        print->continue_depth = print->exits->len;
    print_node(print, body);
    print->break_depth = break_depth;
    print->continue_depth = continue_depth;
    print_part(print, statement, body->last + 1, statement->last);
}

static void print_core(printer *print, const ast_node *statement, int indent)
{
    const action *otherwise = notes_on(statement)->otherwise;
    if (statement->kind == NODE_BLOCK)
        print_block(print, statement, NULL, NULL);
    else if (is_jump(statement) && print->exits->len > depth_after(print, statement))
        print_jump(print, statement, indent);
    else if (is_loop(statement) || statement->kind == NODE_SWITCH)
        print_scope_of_jumps(print, statement);
    else
        print_checked(print, statement);
    if (!otherwise)
        return;
    write_text(print->out, " else {");
    print_actions(print, otherwise, indent + INDENT);
    write_break(print->out, indent);
    write_text(print->out, "}");
}

static void print_with_actions(printer *print, const ast_node *statement)
{
    const forward_notes *notes = notes_on(statement);
    bool grows = notes->before || notes->after ||
                 (is_jump(statement) && print->exits->len > depth_after(print, statement));
    bool adds_braces = grows && statement->parent->kind != NODE_BLOCK;
    int outer = indent_of(print, statement->parent);
    int indent = adds_braces ? outer + INDENT : indent_of(print, statement);
    if (adds_braces)
        write_text(print->out, " {");
    print_actions(print, notes->before, indent);
    print_core(print, statement, indent);
    if (!always_jumps(statement))
        print_actions(print, notes->after, indent);
    if (adds_braces) {
        write_break(print->out, outer);
        write_text(print->out, "}");
    }
}

static void print_statement(printer *print, const ast_node *statement)
{
    const forward_notes *notes = notes_on(statement);
    unsigned depth = print->exits->len;
    twc_variant outside = print->variant;
    if (notes->is_logged)
        print->variant = TWC_LOGGED;
    open_exit(print, notes->on_jump);
    open_exit(print, notes->after);
    if (statement->kind == NODE_BLOCK)
        print_block(print, statement, notes->before, notes->after);
    else
        print_with_actions(print, statement);
    close_exits(print, depth);
    print->variant = outside;
}

static void print_precomputed(printer *print, const ast_node *assignment)
{
    const char *name = assignment->notes->precompute->name;
    write_lead(print->out, assignment->first);
    write_text(print->out, "(%s =", name);
    print_node(print, assignment->child->next);
    write_text(print->out, ", ");
    print_node(print, assignment->child);
    write_text(print->out, " %s %s)", assignment->op, name);
}

static void print_expression(printer *print, const ast_node *node)
{
    const forward_notes *notes = node->notes;
    write_lead(print->out, node->first);
    if (notes->capture)
        write_text(print->out, "(%s = ", notes->capture->name);
    if (notes->is_logged) {
        write_text(print->out, "TWC_LOGGED_VALUE(");
        print->variant = TWC_LOGGED;
        print_operand(print, node, print_checked);
        print->variant = TWC_FORWARD;
        write_text(print->out, ")");
    } else if (notes->precompute) {
        print_precomputed(print, node);
    } else if (notes->capture && node->kind == NODE_COMMA) {
        print_operand(print, node, print_checked);
    } else {
        print_checked(print, node);
    }
    if (notes->capture)
        write_text(print->out, ")");
}

bool print_noted(printer *print, const ast_node *node)
{
    if (node->kind == NODE_VARIABLE || (is_expression(node) && !node->notes))
        return false;
    if (is_expression(node))
        print_expression(print, node);
    else
        print_statement(print, node);
    return true;
}
