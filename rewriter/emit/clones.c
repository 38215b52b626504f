/* Lays out the generated half of the file: declarations, each function's clones, and the table that
 * tells the runtime about them. It comes last, where every name at file scope is in sight. */
#include "emit/printer.h"

#include <string.h>

enum { MOST_INLINED_WRITES = 150 };

/* These are about the user's function as a symbol, or promise what a clone cannot. */
static const char dropped_attributes[] =
    " constructor destructor section alias weak used gnu_inline const pure symver ifunc"
    " externally_visible deprecated __constructor__ __destructor__ __section__ __alias__ __weak__"
    " __used__ __gnu_inline__ __const__ __const __pure__ __deprecated__ ";

static bool has_linkage(const function_facts *function)
{
    return function->is_exported && function->symbol->is_external;
}

static bool is_available(const function_facts *function, twc_variant variant)
{
    if (variant >= TWC_FORWARD)
        return function->is_wanted[variant] && !function->symbol->is_variadic;
    return function->is_wanted[variant] || function->symbol->is_ignored;
}

static bool has_own_code(const function_facts *function, twc_variant variant)
{
    return is_available(function, variant) && serving_variant(function, variant) == variant;
}

static const char *linkage_attributes(const printer *print, const ast_symbol *symbol)
{
    bool defaults_to_hidden = has_option(print->unit, "-fvisibility=hidden");
    const char *visibility = symbol->is_hidden ? "hidden" : defaults_to_hidden ? "default" : NULL;
    return unit_format(
        print->unit, "%s%s", symbol->is_weak ? " __attribute__((__weak__))" : "",
        visibility
            ? unit_format(print->unit, " __attribute__((__visibility__(\"%s\")))", visibility)
            : "");
}

static const char *prototype(printer *print, const char *name, twc_variant variant)
{
    print->clone = variant;
    return variant == TWC_REVERSE ? reverse_signature(print, name)
                                  : declare_like(print->unit, print->function->symbol, name);
}

/* Other files find every variant by name, whether or not it has code of its own. */
static void declare_aliases(printer *print, const ast_symbol *exported, GString *text)
{
    const function_facts *function = print->function;
    for (twc_variant variant = TWC_GUARDED; variant < TWC_VARIANT_COUNT; variant++) {
        twc_variant serving = serving_variant(function, variant);
        if (!is_available(function, variant) ||
            (serving == variant && exported == function->symbol))
            continue;
        const char *target = serving == TWC_PLAIN ? function->symbol->link_name
                                                  : serving_name(print->unit, function, variant);
        g_string_append_printf(
            text, "extern %s%s __attribute__((__alias__(\"%s\")));\n",
            prototype(print, clone_name(print->unit, exported->name, variant), variant),
            linkage_attributes(print, exported), target);
    }
}

static void declare_clones(printer *print, GString *text)
{
    const function_facts *function = print->function;
    for (twc_variant variant = TWC_GUARDED; variant < TWC_VARIANT_COUNT; variant++)
        if (has_own_code(function, variant))
            g_string_append_printf(
                text, "%s %s%s;\n", has_linkage(function) ? "extern" : "static",
                prototype(print, serving_name(print->unit, function, variant), variant),
                has_linkage(function) ? linkage_attributes(print, function->symbol) : "");
    if (has_linkage(function))
        declare_aliases(print, function->symbol, text);
    for (unsigned i = 0; i < print->unit->aliases->len; i++) {
        const ast_symbol *alias = print->unit->aliases->pdata[i];
        if (alias->alias_of == function->symbol && alias->is_external)
            declare_aliases(print, alias, text);
    }
}

/* Returns its last token. */
static int print_attribute(printer *print, int first)
{
    const token_list *source = &print->unit->source;
    int last = source->tokens[first + 1].partner;
    for (int i = first; i <= last; i++) {
        const char *word = source->tokens[i].text;
        bool is_dropped = is_one_of(word, dropped_attributes) ||
                          (strstr(word, "always_inline") && has_linkage(print->function));
        if (!is_dropped || !is_one_of(source->tokens[i - 1].text, " ( , "))
            print_tokens(print, i, i);
        else if (token_is(source, i + 1, "("))
            i = source->tokens[i + 1].partner;
    }
    return last;
}

static bool is_dropped_specifier(const printer *print, const char *word)
{
    return is_one_of(word, " static extern ") ||
           (has_linkage(print->function) && is_one_of(word, " inline __inline __inline__ "));
}

static void print_heading(printer *print, const char *name)
{
    const function_facts *function = print->function;
    const token_list *source = &print->unit->source;
    int name_token = function->symbol->name_token;
    write_lead(print->out, function->node->first);
    if (!has_linkage(function))
        write_text(print->out, "static");
    for (int i = function->node->first; i < function->body->first; i++) {
        const char *word = source->tokens[i].text;
        if (i == name_token)
            write_as(print->out, i, name);
        else if (is_one_of(word, " __attribute__ __attribute ") && !source->tokens[i].replacement)
            i = print_attribute(print, i);
        else if (i < name_token && g_str_equal(word, "{")) /* the return type is defined already */
            i = source->tokens[i].partner;
        else if (i > name_token || !is_dropped_specifier(print, word))
            write_token(print->out, i);
    }
}

/* In model.tw.c, forward and reverse code stand for themselves, and are laid out to be read. */
static void print_clone(printer *print, twc_variant variant)
{
    const function_facts *function = print->function;
    const char *name = clone_name(print->unit, function->symbol->name, variant);
    writer *out = print->out;
    print->clone = print->variant = variant;
    end_line(out);
    write_text(out, "\n");
    out->layout = variant == TWC_FORWARD && out->for_reader ? LAYOUT_FREE : LAYOUT_EXACT;
    if (variant >= TWC_FORWARD && out->for_reader)
        write_text(out, "%s\n", own_line_marker);
    if (variant == TWC_REVERSE) {
        out->layout = LAYOUT_FLAT;
        if (!out->for_reader)
            write_position(out, function->symbol->name_token);
        write_text(out, "%s%s", has_linkage(function) ? "" : "static ",
                   reverse_signature(print, name));
        print_reverse_body(print);
        return;
    }
    print_heading(print, name);
    if (variant == TWC_FORWARD && function->plan->is_logged)
        print_logged_wrapper(print);
    else if (function->symbol->is_unreadable)
        print_stopping_wrapper(print);
    else
        print_node(print, function->body);
}

/* Pragmas that change layout or arithmetic must be for a clone as they were for its function. */
static bool affects_code(const c_directive *directive)
{
    static const char *const kinds[] = {"pack",
                                        "STDC",
                                        "clang fp",
                                        "GCC optimize",
                                        "GCC target",
                                        "GCC push_options",
                                        "GCC pop_options",
                                        "GCC reset_options"};
    if (directive->in_library || !g_str_has_prefix(directive->text, "#pragma "))
        return false;
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
        if (g_str_has_prefix(directive->text + strlen("#pragma "), kinds[i]))
            return true;
    return false;
}

static void reset_pragmas(printer *print)
{
    const token_list *source = &print->unit->source;
    for (int i = 0; i < source->directive_count; i++) {
        if (affects_code(&source->directives[i])) {
            end_line(print->out);
            write_text(print->out, "#pragma pack()\n#pragma GCC reset_options\n");
            return;
        }
    }
}

static void repeat_pragmas(printer *print, int *next, const ast_node *function)
{
    const token_list *source = &print->unit->source;
    for (; *next < source->directive_count; ++*next) {
        const c_directive *directive = &source->directives[*next];
        if (directive->next_token > function->last)
            return;
        if (directive->next_token <= function->first && affects_code(directive)) {
            end_line(print->out);
            write_text(print->out, "%s\n", directive->text);
        }
    }
}

static void print_functions(printer *print, GString *prototypes)
{
    int next_directive = 0;
    reset_pragmas(print);
    for (unsigned i = 0; i < print->facts->functions->len; i++) {
        print->function = print->facts->functions->pdata[i];
        declare_clones(print, prototypes);
        repeat_pragmas(print, &next_directive, print->function->node);
        for (twc_variant variant = TWC_GUARDED; variant < TWC_VARIANT_COUNT; variant++)
            if (has_own_code(print->function, variant))
                print_clone(print, variant);
    }
    end_line(print->out);
}

const char *registered_name(const printer *print, const function_facts *function,
                            twc_variant variant)
{
    bool is_init =
        !function->is_exported && !function->is_address_taken && function->slot->role == SLOT_INIT;
    if (!is_available(function, variant) || (is_init && variant != TWC_WATCHED) ||
        (variant >= TWC_FORWARD && !function->plan->keeps_signature))
        return "0";
    if (function->symbol->is_weak && has_linkage(function))
        return clone_name(print->unit, function->symbol->name, variant);
    return serving_name(print->unit, function, variant);
}

/* A file with many writes calls the checks, where a small one has them inlined. */
static const char *const *renames_for_size(const analysis *facts)
{
#define APART(name) #name, #name "_apart"
    static const char *const renames[] = {
        APART(twc_check_guard), APART(twc_check_log),        APART(twc_check_log_state),
        APART(twc_check_save),  APART(twc_check_save_state), APART(twc_tape_push),
        APART(twc_push_value),  APART(twc_push_count),       NULL};
    int writes = 0;
    for (unsigned i = 0; i < facts->functions->len; i++) {
        const function_facts *function = facts->functions->pdata[i];
        if (function->differs[TWC_LOGGED])
            FOR_EACH_EVALUATED (node, function->body)
                writes +=
                    node->access >= ACCESS_WRITE && place_of_object(facts, node) != PLACE_STACK;
    }
    return writes > MOST_INLINED_WRITES ? renames : &renames[G_N_ELEMENTS(renames) - 1];
}

void write_clones(writer *out, const analysis *facts)
{
    writer clones = new_writer(facts->unit);
    g_autoptr(GString) declarations = g_string_new(NULL);
    g_autoptr(GString) prototypes = g_string_new(NULL);
    g_autoptr(GHashTable) declared = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GPtrArray) exits = g_ptr_array_new();
    printer print = {facts, facts->unit, &clones, declarations, declared, .exits = exits};
    print_functions(&print, prototypes);
    print_registration(&print);

    g_autofree char *text = g_strconcat(declarations->str, prototypes->str, clones.text->str, NULL);
    g_string_free(clones.text, TRUE);
    const char *const *renames = renames_for_size(facts);
    if (out->for_reader) {
        write_text(out, "\n/* --- The clones --- */\n\n%s\n" GENERATED_MARK "\n", own_line_marker);
        for (; *renames; renames += 2)
            write_text(out, "#define %s %s\n", renames[0], renames[1]);
        write_text(out, "%s", text);
    } else {
        write_text(out, GENERATED_MARK "\n");
        expand_macros(facts->unit, renames, text, out->text);
    }
}
