/* Prints the constructor that tells the runtime about this file's clones and event types. */
#include "emit/printer.h"

static void add_functions(const printer *print, GString *rows)
{
    for (unsigned i = 0; i < print->facts->functions->len; i++) {
        const function_facts *function = print->facts->functions->pdata[i];
        if (!is_registered(function))
            continue;
        g_string_append_printf(rows, "    TWC_CLONES(%s", function->symbol->name);
        for (twc_variant variant = TWC_GUARDED; variant < TWC_VARIANT_COUNT; variant++)
            g_string_append_printf(rows, ", %s", registered_name(print, function, variant));
        g_string_append(rows, "),\n");
    }
}

/* An ignored function from elsewhere is its own clone, should it be called through a pointer. */
static void add_ignored(const printer *print, GString *rows)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    for (unsigned i = 0; i < print->facts->named->len; i++) {
        const ast_node *name = print->facts->named->pdata[i];
        const ast_symbol *symbol = name->symbol;
        if (symbol->is_ignored && !symbol->function && !symbol->in_function && !is_called(name) &&
            g_hash_table_add(seen, (void *)symbol))
            g_string_append_printf(rows, "    TWC_CLONES(%s, %s, %s, %s, 0, 0),\n", symbol->name,
                                   symbol->name, symbol->name, symbol->name);
    }
}

static bool is_event_type(const analysis *facts, const ast_node *expression)
{
    const ast_node *node = uncast(expression);
    if (node->kind == NODE_NAME && is_stable(node->symbol) && node->symbol->variable->initialiser)
        node = uncast(node->symbol->variable->initialiser);
    const char *record = node->kind == NODE_MEMBER ? node->symbol->record->name : NULL;
    return record && g_str_equal(record, facts->target->event_record) &&
           g_str_equal(node->symbol->name, "type");
}

/* The expression that this node uses as an event's type, or null. */
static const ast_node *named_type(const analysis *facts, const ast_node *node)
{
    if (node->kind == NODE_CALL && node->call->api)
        return call_argument(node, node->call->api->type_argument);
    if (op_is(node, "==") || op_is(node, "!=")) {
        if (is_event_type(facts, node->child))
            return node->child->next;
        return is_event_type(facts, node->child->next) ? node->child : NULL;
    }
    const ast_node *owner = node->kind == NODE_CASE ? node->parent->parent : NULL;
    return owner && owner->kind == NODE_SWITCH && is_event_type(facts, owner->child) ? node->child
                                                                                     : NULL;
}

static void add_event_types(const printer *print, GString *rows)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    for (unsigned i = 0; i < print->facts->functions->len; i++) {
        const function_facts *function = print->facts->functions->pdata[i];
        FOR_EACH_EVALUATED (node, function->body) {
            const ast_node *type = named_type(print->facts, node);
            type = type ? uncast(type) : NULL;
            if (!type || !type->has_value || !g_hash_table_add(seen, GINT_TO_POINTER(type->value)))
                continue;
            g_string_append_printf(rows, "    {%d, \"%s\", %s},\n", (int)type->value,
                                   escaped(print->unit, excerpt(print->unit, type)),
                                   site_of(print, type, false));
        }
    }
}

static void print_table(writer *out, const char *type, const char *name, const GString *rows)
{
    if (rows->len > 0)
        write_text(out, "\nstatic const %s twc_file_%s[] = {\n%s};\n", type, name, rows->str);
}

static void print_announcement(writer *out, const char *name, const GString *rows)
{
    if (rows->len > 0)
        write_text(out,
                   "    twc_register_%s(twc_file_%s, sizeof twc_file_%s / sizeof *twc_file_%s);\n",
                   name, name, name, name);
}

void print_registration(printer *print)
{
    g_autoptr(GString) clones = g_string_new(NULL);
    g_autoptr(GString) event_types = g_string_new(NULL);
    add_functions(print, clones);
    add_ignored(print, clones);
    if (print->facts->target->lists_event_types)
        add_event_types(print, event_types);
    if (clones->len == 0 && event_types->len == 0)
        return;
    writer *out = print->out;
    if (out->for_reader)
        write_text(out, "\n%s", own_line_marker);
    print_table(out, "twc_clones", "clones", clones);
    print_table(out, "twc_event_type", "event_types", event_types);
    write_text(out,
               "\nstatic void __attribute__((__constructor__(101))) twc_register_file(void)\n{\n");
    print_announcement(out, "clones", clones);
    print_announcement(out, "event_types", event_types);
    write_text(out, "}\n");
}
