/* In watched code, hands each addition whose value is unused to the runtime. That is what lets all
 * LPs add to one global: the runtime makes the sums at commit, in event order. */
#include "emit/printer.h"

bool print_sum(printer *print, const ast_node *node)
{
    update sum;
    if (print->variant != TWC_WATCHED || !match_sum(print->unit, node, &sum))
        return false;
    bool is_atomic = node->kind == NODE_ATOMIC || node->kind == NODE_CALL;
    place where = (is_atomic ? place_of_target : place_of_object)(print->facts, sum.target);
    if (where == PLACE_STACK || where == PLACE_EXEMPT)
        return false;

    writer *out = print->out;
    write_lead(out, node->first);
    write_text(out, sum.target->type->kind == TYPE_REAL ? "TWC_REAL_SUM(" : "TWC_SUM(");
    out->led = sum.target->first;
    if (is_atomic) {
        write_text(out, "*(");
        print_checked(print, sum.target);
        write_text(out, ")");
    } else {
        print_operand(print, sum.target, print_bare);
    }
    write_text(out, ", %c, %s", sum.op, sum.amount ? "" : "1");
    if (sum.amount)
        print_operand(print, sum.amount, print_node);
    write_text(out, ", %s)", site_of(print, sum.target, true));
    return true;
}
