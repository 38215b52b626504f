/* Expands the macros of twcc_generated.h in generated code, so that the compiler and a reader get
 * the same program. Their definitions are in the preprocessed text. None that generated code
 * uses has # or ##, or refers to itself. */
#include "emit/emit.h"

#include <string.h>

enum { MOST_PARAMETERS = 8 };

typedef struct {
    const char *start, *end;
} stretch;

typedef struct {
    stretch items[MOST_PARAMETERS];
    int count;
    const char *end; /* just past the closing parenthesis */
} parenthesised;

static parenthesised split_at_commas(const char *open)
{
    parenthesised list = {.items[0].start = open + 1};
    int depth = 0;
    for (const char *at = open; *at; at = skip_token(at)) {
        depth += (*at == '(') - (*at == ')');
        if (depth > 1 || (depth == 1 && *at != ','))
            continue;
        list.items[list.count++].end = at;
        list.end = at + 1;
        if (depth == 0 || list.count == MOST_PARAMETERS)
            break;
        list.items[list.count].start = at + 1 + strspn(at + 1, " ");
    }
    return list;
}

static void substitute(const parenthesised *parameters, const parenthesised *arguments,
                       GString *result)
{
    for (const char *at = parameters->end, *end; *at; at = end) {
        end = skip_token(at);
        stretch text = {at, end};
        for (int i = 0; i < parameters->count; i++) {
            stretch name = parameters->items[i];
            if (name.end - name.start == end - at &&
                memcmp(name.start, at, (size_t)(end - at)) == 0)
                text = arguments->items[i];
        }
        g_string_append_len(result, text.start, text.end - text.start);
    }
}

/* `definitions` maps each name to the text that follows it in its #define. */
static void expand(GHashTable *definitions, const char *text, GString *result)
{
    for (const char *at = text, *end; *at; at = end) {
        end = skip_token(at);
        const char *definition = NULL;
        if (g_ascii_strncasecmp(at, "twc_", strlen("twc_")) == 0) {
            g_autofree char *name = g_strndup(at, (gsize)(end - at));
            definition = g_hash_table_lookup(definitions, name);
        }
        if (!definition || (*definition == '(' && *end != '(')) {
            g_string_append_len(result, at, end - at);
        } else if (*definition != '(') {
            expand(definitions, definition, result);
        } else {
            parenthesised parameters = split_at_commas(definition),
                          arguments = split_at_commas(end);
            g_autoptr(GString) body = g_string_new(NULL);
            substitute(&parameters, &arguments, body);
            expand(definitions, body->str, result);
            end = arguments.end;
        }
    }
}

void expand_macros(const ast_unit *unit, const char *const *renames, const char *text,
                   GString *result)
{
    g_autoptr(GHashTable) definitions = g_hash_table_new(g_str_hash, g_str_equal);
    for (int i = 0; i < unit->source.directive_count; i++) {
        const c_directive *macro = &unit->source.directives[i];
        if (macro->kind == DIRECTIVE_DEFINE && g_str_has_suffix(macro->file, "twcc_generated.h"))
            g_hash_table_insert(definitions, (void *)macro->name,
                                strstr(macro->text, macro->name) + strlen(macro->name));
    }
    for (; *renames; renames += 2)
        g_hash_table_insert(definitions, (void *)renames[0], (void *)renames[1]);
    expand(definitions, text, result);
}
