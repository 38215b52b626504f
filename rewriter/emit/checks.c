/* Wraps each access that a variant must know about in the matching check. */
#include "emit/printer.h"

static const struct {
    const char *macro, *function;
} checks[] = {
    [CHECK_GUARD] = {"TWC_GUARD", "twc_check_guard"},
    [CHECK_LOG] = {"TWC_LOG", "twc_check_log"},
    [CHECK_LOG_STATE] = {"TWC_LOG_STATE", "twc_check_log_state"},
    [CHECK_SAVE] = {"TWC_SAVE", "twc_check_save"},
    [CHECK_SAVE_STATE] = {"TWC_SAVE_STATE", "twc_check_save_state"},
    [CHECK_READ] = {"TWC_READ", "twc_check_read"},
    [CHECK_WRITE] = {"TWC_WRITE", "twc_check_write"},
    [CHECK_UPDATE] = {"TWC_UPDATE", "twc_check_update"},
};

const char *check_function(check_kind check)
{
    return checks[check].function;
}

static bool may_be_misaligned(const ast_node *lvalue)
{
    const ast_node *node = unwrapped(lvalue);
    if (node->kind == NODE_MEMBER)
        return node->symbol->is_packed || (!node->is_arrow && may_be_misaligned(node->child));
    bool is_element = (node->kind == NODE_SUBSCRIPT || node->kind == NODE_DEREFERENCE) &&
                      address_operand(node)->type->kind == TYPE_ARRAY;
    return is_element && may_be_misaligned(address_operand(node));
}

bool is_addressable(const ast_node *lvalue)
{
    return !is_bit_field(lvalue) && !may_be_misaligned(lvalue);
}

static void print_unchecked(printer *print, const ast_node *lvalue)
{
    bool reports = reports_thread_local(print->facts, lvalue, print->variant);
    if (reports) {
        write_lead(print->out, lvalue->first);
        write_text(print->out, "TWC_THREAD_LOCAL(");
    }
    print_bare(print, lvalue);
    if (reports)
        write_text(print->out, ")");
}

void print_bit_field_holder(printer *print, const ast_node *member,
                            void (*how)(printer *, const ast_node *))
{
    long first = member->value / 8, end = (member->value + member->symbol->bit_width + 7) / 8;
    write_text(print->out, member->is_arrow ? "*(" : "(");
    how(print, member->child);
    write_text(print->out, "), %ld, %ld", first, end - first);
}

static void print_check(printer *print, const ast_node *node, check_kind check)
{
    writer *out = print->out;
    const char *site = check >= CHECK_READ ? site_of(print, node, true) : "0";
    const char *function = checks[check].function;
    write_lead(out, node->first);
    if (is_bit_field(node)) {
        write_text(out, "TWC_CHECKED_PART(%s, ", function);
        print_bit_field_holder(print, node, print_node);
        write_text(out, ", %s).%s", site, node->symbol->name);
        return;
    }
    const char *ending = check >= CHECK_READ ? unit_format(print->unit, ", %s)", site) : ")";
    if (may_be_misaligned(node)) {
        write_text(out, "TWC_CHECKED_PART(%s, ", function);
        ending = unit_format(print->unit, ", 0, 0, %s)", site);
    } else if (contains_kind(node, NODE_LITERAL) && !node->type->is_variable) {
        write_text(out, "TWC_CHECKED_IN_PLACE(%s, ", function);
        ending = unit_format(print->unit, ", %s)", site);
    } else {
        write_text(out, "%s(", checks[check].macro);
    }
    print_operand(print, node, print_unchecked);
    write_text(out, "%s", ending);
}

/* A thread-local counts as scratch only if it is written before it is read. */
static bool print_thread_local_assignment(printer *print, const ast_node *node)
{
    if (print->variant != TWC_WATCHED || !op_is(node, "="))
        return false;
    const ast_node *target = unwrapped(node->child), *value = node->child->next;
    if (place_of_object(print->facts, target) != PLACE_THREAD_LOCAL || !is_inert(target) ||
        !target->access || !is_addressable(target) || contains_kind(node, NODE_LITERAL))
        return false;
    write_lead(print->out, node->first);
    write_text(print->out, "TWC_ASSIGN(");
    print_operand(print, target, print_bare);
    write_text(print->out, ",");
    print_operand(print, value, print_node);
    write_text(print->out, ", %s)", site_of(print, target, true));
    return true;
}

bool print_access(printer *print, const ast_node *node)
{
    if (!may_be_lvalue(node))
        return print_thread_local_assignment(print, node);
    check_kind check = CHECK_NONE;
    if (node->access)
        check = check_for(print->facts, node->access, place_of_object(print->facts, node),
                          print->variant);
    if (print->variant == TWC_FORWARD && node->notes && node->notes->is_saved)
        check = check == CHECK_LOG ? CHECK_SAVE : CHECK_SAVE_STATE;
    if (check)
        print_check(print, node, check);
    else
        print_unchecked(print, node);
    return true;
}

void print_target_access(printer *print, const ast_node *pointer)
{
    check_kind check = check_for(print->facts, pointer->target_access,
                                 place_of_target(print->facts, pointer), print->variant);
    if (!check || !is_address(pointer->type)) {
        print_checked(print, pointer);
        return;
    }
    bool is_untyped = pointer->type->target->kind == TYPE_VOID;
    write_lead(print->out, pointer->first);
    write_text(print->out, "&TWC_CHECKED(%s, *%s(", checks[check].function,
               is_untyped ? "(volatile char *)" : "");
    print_checked(print, pointer);
    write_text(print->out, "), %s)", site_of(print, pointer, true));
}
