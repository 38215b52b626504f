/* Prints a plan's steps as a reverse function. */
#include "emit/printer.h"

#include <string.h>

enum { INDENT = 4 };

static void print_steps(printer *print, const undo_step *step, int indent);

/* The expression as reverse code evaluates it. */
static void print_value(printer *print, const ast_node *node)
{
    writer *out = print->out;
    if (node->notes && node->notes->capture) {
        write_as(out, node->first, node->notes->capture->name);
    } else if (node->kind == NODE_INCREMENT) {
        write_lead(out, node->first);
        write_text(out, "(");
        print_value(print, node->child);
        write_text(out, !node->is_postfix ? ")" : op_is(node, "++") ? " - 1)" : " + 1)");
    } else {
        bool is_draw =
            node->kind == NODE_CALL && node->call->api && node->call->api->effect == API_DRAW;
        write_lead(out, node->first);
        write_text(out, "%s", is_draw ? "TWC_REDRAW(" : "");
        int next = node->first;
        FOR_EACH_CHILD (child, node) {
            if (child->is_unevaluated)
                continue;
            print_tokens(print, next, child->first - 1);
            print_value(print, child);
            next = child->last + 1;
        }
        print_tokens(print, next, node->last);
        write_text(out, "%s", is_draw ? ")" : "");
    }
}

/* Prints the text with each @ replaced by the next node's value. */
static void print_with(printer *print, const char *text, const ast_node *const *nodes)
{
    for (const char *at = text; *at; at++) {
        if (*at != '@' || !*nodes) {
            g_string_append_c(print->out->text, *at);
            continue;
        }
        print->out->led = (*nodes)->first;
        print_operand(print, *nodes++, print_value);
    }
}

#define PRINT_WITH(print, text, ...)                                                               \
    print_with(print, text, (const ast_node *[]){__VA_ARGS__, NULL})

static void start_line(printer *print, int token, int indent)
{
    if (!print->out->for_reader)
        write_position(print->out, token);
    write_break(print->out, indent);
}

static void print_body(printer *print, const undo_step *body, int indent)
{
    write_text(print->out, "{");
    print_steps(print, body, indent + INDENT);
    write_break(print->out, indent);
    write_text(print->out, "}");
}

static void print_inverse(printer *print, const update *change)
{
    const char *op = change->op == '^' ? "^" : change->op == '+' ? "-" : "+";
    const char *form = change->target->kind == NODE_DEREFERENCE ? "(@)%s%s;" : "@%s%s;";
    if (change->amount)
        PRINT_WITH(print, unit_format(print->unit, "@ %s= @;", op), change->target, change->amount);
    else
        PRINT_WITH(print, unit_format(print->unit, form, op, op), change->target);
}

static void print_restore(printer *print, const ast_node *target)
{
    if (!is_bit_field(target)) {
        PRINT_WITH(print, "TWC_RESTORE(@);", target);
        return;
    }
    write_text(print->out, "TWC_RESTORE_PART(");
    print_bit_field_holder(print, target, print_value);
    write_text(print->out, ");");
}

static const char *parameter_type(const ast_type *type)
{
    if (type->spelling)
        return type->spelling;
    return type->kind == TYPE_POINTER ? "const volatile void *" : "int";
}

static void declare_external_reverse(printer *print, const ast_node *call, const char *name)
{
    g_autoptr(GString) types = g_string_new(NULL);
    for (const ast_node *argument = call->child->next; argument; argument = argument->next)
        g_string_append_printf(types, "%s%s", types->len ? ", " : "",
                               parameter_type(argument->converted));
    need_declaration(print,
                     unit_format(print->unit, "extern void %s(%s) __attribute__((__weak__));", name,
                                 types->len ? types->str : "void"));
}

static void print_reverse_call(printer *print, const ast_node *call)
{
    writer *out = print->out;
    const char *name = clone_name(print->unit, call->call->callee->name, TWC_REVERSE);
    if (!call->call->callee->function) {
        declare_external_reverse(print, call, name);
        write_text(out, "if (%s) ", name);
    }
    write_text(out, "%s(", name);
    unsigned index = 0;
    const char *separator = "";
    for (const ast_node *argument = call->child->next; argument; argument = argument->next) {
        passing how = argument_passing(print->facts, call, argument, index++);
        const ast_type *type = argument->converted;
        if (how == PASS_NOTHING)
            continue;
        write_text(out, "%s", separator);
        separator = ", ";
        if (how == PASS_VALUE)
            PRINT_WITH(print, "@", argument);
        else if (how == PASS_NOT_OWNED)
            write_text(out, "TWC_NOT_OWNED");
        else if (type->kind == TYPE_RECORD || type->kind == TYPE_VECTOR)
            write_text(out, "(%s){0}", type_name(print, type->spelling));
        else
            write_text(out, "0");
    }
    write_text(out, ");");
}

static void print_popped(printer *print, const char *type, const char *name, int bits)
{
    write_text(print->out, "%s = ", typed_name(print, type, name));
    if (bits)
        write_text(print->out, "twc_tape_pop(%d);", bits);
    else
        write_text(print->out, "TWC_POP(%s);", type_name(print, type));
}

static void print_local(printer *print, const ast_symbol *local)
{
    if (local->variable->plan->is_saved) {
        print_popped(print, local->type->spelling, local->name, local->type->kind == TYPE_BOOL);
        return;
    }
    write_text(print->out, "%s = ", typed_name(print, local->type->spelling, local->name));
    PRINT_WITH(print, "@;", local->variable->initialiser);
}

static void print_branch(printer *print, const undo_step *step, int indent)
{
    writer *out = print->out;
    const char *negation = step->body ? "" : "!";
    if (step->node)
        PRINT_WITH(print, step->body ? "if (@) " : "if (!(@)) ", step->node);
    else
        write_text(out, "if (%s%s) ", negation,
                   step->popped ? step->popped->name : "twc_tape_pop(1)");
    print_body(print, step->body ? step->body : step->otherwise, indent);
    if (!step->body || !step->otherwise)
        return;
    write_text(out, " else ");
    if (step->otherwise->kind == STEP_BRANCH && !step->otherwise->next)
        print_branch(print, step->otherwise, indent);
    else
        print_body(print, step->otherwise, indent);
}

static void print_arm(printer *print, const undo_step *arm, bool is_numbered, int indent)
{
    writer *out = print->out;
    if (is_numbered) {
        start_line(print, arm->token, indent);
        write_text(out, "case %ld:", arm->count);
        if (out->for_reader && !strstr(excerpt(print->unit, arm->node), "*/"))
            write_text(out, " /* %s */", excerpt(print->unit, arm->node));
    }
    for (const ast_node *label = arm->node; !is_numbered && label && label->kind == NODE_CASE;
         label = label->next) {
        start_line(print, label->first, indent);
        print_tokens(print, label->first, label->last);
    }
    bool declares = false;
    for (const undo_step *step = arm->body; step; step = step->next)
        declares |= step->kind == STEP_DECLARE || step->kind == STEP_POP;
    write_text(out, "%s", declares ? " {" : "");
    print_steps(print, arm->body, indent + INDENT);
    write_break(out, indent + INDENT);
    write_text(out, "break;");
    if (declares) {
        write_break(out, indent);
        write_text(out, "}");
    }
}

static void print_switch(printer *print, const undo_step *step, int indent)
{
    if (step->node)
        PRINT_WITH(print, "switch (@) {", step->node);
    else
        write_text(print->out, "switch (twc_tape_pop(%ld)) {", step->count);
    for (const undo_step *arm = step->body; arm; arm = arm->next)
        if (arm->body || step->node)
            print_arm(print, arm, !step->node, indent);
    write_break(print->out, indent);
    write_text(print->out, "}");
}

/* Before C99, a `for` cannot declare its counter. */
static void open_for(printer *print, const char *type, const char *counter)
{
    const char *declaration = typed_name(print, type, counter);
    if (print->unit->is_c89)
        write_text(print->out, "{ %s; for (%s = ", declaration, counter);
    else
        write_text(print->out, "for (%s = ", declaration);
}

static void close_for(printer *print, const undo_step *body, int indent)
{
    print_steps(print, body, indent + INDENT);
    write_break(print->out, indent);
    write_text(print->out, "%s", print->unit->is_c89 ? "} }" : "}");
}

/* The counter steps back at the top of the round, so that it never leaves its range. */
static void print_count_back(printer *print, const undo_step *step, int indent)
{
    const ast_unit *unit = print->unit;
    const ast_symbol *counter = step->variable;
    const ast_node *test = step->node, *bound = test->child->next, *start = step->other;
    bool went_up = test->op[0] == '<', is_inclusive = test->op[1] == '=';
    const char *converted = unit_format(unit, "(%s)(@)", type_name(print, counter->type->spelling));
    bool is_plain =
        start->has_value && start->value >= 0 && start->value <= G_MAXINT && start->type->is_signed;
    open_for(print, counter->type->spelling, counter->name);
    PRINT_WITH(print, is_inclusive ? converted : "@", bound);
    write_text(print->out, "%s; %s %c ",
               !is_inclusive ? ""
               : went_up     ? " + 1"
                             : " - 1",
               counter->name, went_up ? '>' : '<');
    PRINT_WITH(print, is_plain ? "@" : converted, start);
    write_text(print->out, ";) {");
    write_break(print->out, indent + INDENT);
    write_text(print->out, "%s%s;", counter->name, went_up ? "--" : "++");
    close_for(print, step->body, indent);
}

static void print_step(printer *print, const undo_step *step, int indent)
{
    writer *out = print->out;
    const ast_node *node = step->node;
    switch (step->kind) {
    case STEP_INVERT:
        print_inverse(print, &step->change);
        break;
    case STEP_TOGGLE:
        PRINT_WITH(print, unit_format(print->unit, "@ = %s@;", unwrapped(node->child->next)->op),
                   node->child, node->child);
        break;
    case STEP_SWAP:
        PRINT_WITH(print, "TWC_SWAP(@, @);", node, step->other);
        break;
    case STEP_RESTORE:
        print_restore(print, node);
        break;
    case STEP_UNDO_LOG:
        write_text(out, "twc_tape_undo_log();");
        break;
    case STEP_UNDRAW:
        write_text(out, "twc_undraw(%ld);", step->count);
        break;
    case STEP_CALL:
        print_reverse_call(print, node);
        break;
    case STEP_POP:
        print_popped(print, step->popped->type, step->popped->name, step->popped->bits);
        break;
    case STEP_DECLARE:
        print_local(print, step->variable);
        break;
    case STEP_BRANCH:
        print_branch(print, step, indent);
        break;
    case STEP_SWITCH:
        print_switch(print, step, indent);
        break;
    case STEP_REPEAT:
        open_for(print, "twc_word", "twc_rounds");
        write_text(out, "twc_pop_count(); twc_rounds > 0; twc_rounds--) {");
        close_for(print, step->body, indent);
        break;
    case STEP_COUNT_BACK:
        print_count_back(print, step, indent);
        break;
    case STEP_ARM:
    case STEP_BLOCK:
        print_body(print, step->body, indent);
        break;
    }
}

/* Neighbours can share a test of a variable, since no step changes one. */
static bool shares_guard(const undo_step *one, const undo_step *other)
{
    const ast_node *left = one->guard.node, *right = other ? other->guard.node : NULL;
    return right && left->kind == NODE_NAME && right->kind == NODE_NAME &&
           left->symbol == right->symbol && left->symbol->kind == SYMBOL_LOCAL && !left->notes &&
           !right->notes;
}

/* Returns the last step that the test covers. */
static const undo_step *print_guarded(printer *print, const undo_step *step, int indent)
{
    bool is_group = shares_guard(step, step->next);
    PRINT_WITH(print, step->guard.is_pointer ? "if (twc_is_owned(@))" : "if (twc_is_owned(&@))",
               step->guard.node);
    write_text(print->out, "%s", is_group ? " {" : "");
    for (;; step = step->next) {
        start_line(print, step->token, indent + INDENT);
        print_step(print, step, indent + INDENT);
        if (!shares_guard(step, step->next))
            break;
    }
    if (is_group) {
        write_break(print->out, indent);
        write_text(print->out, "}");
    }
    return step;
}

static void print_steps(printer *print, const undo_step *step, int indent)
{
    for (; step; step = step->next) {
        start_line(print, step->token, indent);
        if (step->guard.node)
            step = print_guarded(print, step, indent);
        else
            print_step(print, step, indent);
    }
}

const char *reverse_signature(printer *print, const char *name)
{
    const function_facts *function = print->function;
    g_autoptr(GString) list = g_string_new(NULL);
    for (unsigned i = 0; i < function->parameters->len; i++) {
        const ast_symbol *parameter = function->parameters->pdata[i];
        const local_plan *plan = parameter->variable->plan;
        if (!function->plan->keeps_signature && !is_passed(plan))
            continue;
        bool has_name = *parameter->name && (plan->is_supplied || !plan->is_needed);
        g_string_append_printf(
            list, "%s%s", list->len ? ", " : "",
            typed_name(print, parameter_type(parameter->type),
                       has_name ? parameter->name : unit_format(print->unit, "twc_unused%u", i)));
    }
    return unit_format(print->unit, "void %s(%s)", name, list->len ? list->str : "void");
}

void print_reverse_body(printer *print)
{
    write_break(print->out, 0);
    print_body(print, print->function->plan->steps, 0);
}
