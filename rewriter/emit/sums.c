/* Updates in watched code. Each addition whose value is unused is handed to the runtime. That is
 * what lets all LPs add to one global: the runtime makes the sums at commit, in event order. */
#include "emit/printer.h"

/* In `a[f()] += x`, gcc reads x after the call, but only as long as x has no side effects, which a
 * watched read has. So the target's address is taken first, lest the variants disagree. */
static bool needs_target_first(const printer *print, const ast_node *node)
{
    if (print->unit->is_clang || node->kind != NODE_ASSIGNMENT || op_is(node, "="))
        return false;
    const ast_node *target = unwrapped(node->child), *value = node->child->next;
    return target->access && contains_kind(target, NODE_CALL) && is_inert(value) &&
           uncast(value)->kind != NODE_CONSTANT && is_addressable(target) &&
           !contains_kind(node, NODE_LITERAL);
}

static void print_sum(printer *print, const update *sum, bool is_atomic, bool has_address)
{
    writer *out = print->out;
    write_text(out, sum->target->type->kind == TYPE_REAL ? "TWC_REAL_SUM(" : "TWC_SUM(");
    out->led = sum->target->first;
    if (has_address) {
        write_text(out, "*twc_target");
    } else if (is_atomic) {
        write_text(out, "*(");
        print_checked(print, sum->target);
        write_text(out, ")");
    } else {
        print_operand(print, sum->target, print_bare);
    }
    write_text(out, ", %c, %s", sum->op, sum->amount ? "" : "1");
    if (sum->amount)
        print_operand(print, sum->amount, print_node);
    write_text(out, ", %s)", site_of(print, sum->target, true));
}

static bool is_watched(const printer *print, place where)
{
    return check_for(print->facts, ACCESS_UPDATE, where, TWC_WATCHED) != CHECK_NONE;
}

static void print_target_first(printer *print, const ast_node *node, const update *sum)
{
    writer *out = print->out;
    const ast_node *target = unwrapped(node->child);
    write_text(out, "TWC_WITH_TARGET(");
    print_operand(print, target, print_bare);
    write_text(out, ", ");
    if (sum) {
        print_sum(print, sum, false, true);
    } else {
        if (is_watched(print, place_of_object(print->facts, target)))
            write_text(out, "TWC_UPDATE(*twc_target, %s) %s", site_of(print, target, true),
                       node->op);
        else
            write_text(out, "*twc_target %s", node->op);
        print_operand(print, node->child->next, print_node);
    }
    write_text(out, ")");
}

bool print_update(printer *print, const ast_node *node)
{
    if (print->variant != TWC_WATCHED)
        return false;
    update sum;
    bool is_atomic = node->kind == NODE_ATOMIC || node->kind == NODE_CALL;
    bool is_sum = match_sum(print->unit, node, &sum) &&
                  is_watched(print, (is_atomic ? place_of_target : place_of_object)(print->facts,
                                                                                    sum.target));
    bool is_ordered = needs_target_first(print, node);
    if (is_sum || is_ordered)
        write_lead(print->out, node->first);
    if (is_ordered)
        print_target_first(print, node, is_sum ? &sum : NULL);
    else if (is_sum)
        print_sum(print, &sum, is_atomic, false);
    return is_sum || is_ordered;
}
