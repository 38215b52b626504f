/* Writes the user's own code, with the few changes that every variant shares.
 *
 * For the compiler, the preprocessed text is copied as it is. For a reader, each system header
 * becomes an #include again, preceded by the user's macros, which may configure it. */
#include "emit/comments.h"
#include "emit/emit.h"

#include <string.h>

typedef struct {
    writer *out;
    const token_list *source;
    const insertion *next, *end;
    size_t copied;     /* for the compiler: the text before this offset is done */
    GHashTable *words; /* for a reader: the identifiers in the user's code */
    GHashTable *comments;
    int last_library; /* the last directive that opens a system header */
} copier;

static void write_insertions(copier *copy, int token)
{
    writer *out = copy->out;
    if (copy->next == copy->end || copy->next->before != token)
        return;
    for (; copy->next < copy->end && copy->next->before == token; copy->next++) {
        const ast_node *moved = copy->next->declaration;
        end_line(out);
        if (!moved)
            write_text(out, "%s", copy->next->text);
        for (int i = moved ? moved->first : 0; moved && i <= moved->last; i++)
            write_token(out, i);
    }
    end_line(out);
    if (!out->for_reader)
        write_position(out, token);
}

static void copy_text_to(copier *copy, size_t offset)
{
    g_string_append_len(copy->out->text, copy->source->text + copy->copied,
                        (gssize)(offset - copy->copied));
    copy->copied = offset;
}

static void copy_directive(copier *copy, const c_directive *directive)
{
    copy_text_to(copy, directive->offset);
    if (directive->kind != DIRECTIVE_MARKER && directive->kind != DIRECTIVE_OTHER)
        copy->copied += directive->length;
}

static void copy_token(copier *copy, int index)
{
    const c_token *token = &copy->source->tokens[index];
    copy_text_to(copy, token->offset);
    write_insertions(copy, index);
    if (token->moved || token->replacement)
        copy->copied += token->length;
    else
        copy_text_to(copy, token->offset + token->length);
    if (token->replacement && !token->moved)
        g_string_append(copy->out->text, token->replacement);
    if (token->plain_suffix)
        g_string_append(copy->out->text, token->plain_suffix);
}

static bool is_own_header(const char *path)
{
    return g_str_has_suffix(path, "/twcc_generated.h") || g_str_has_suffix(path, "/stdc-predef.h");
}

/* Expanded code must not be expanded again. `#define stdout stdout` does no harm. */
static bool would_expand_again(const copier *copy, const c_directive *macro)
{
    const char *body = skip_token(macro->text + strlen("#define "));
    return macro->name && g_hash_table_contains(copy->words, macro->name) &&
           !(*body == ' ' && g_str_equal(body + 1, macro->name));
}

static bool is_users_macro(const copier *copy, const c_directive *macro)
{
    return !macro->in_library && !g_str_equal(macro->file, "<built-in>") &&
           !g_str_equal(macro->name, "__TWCC__") &&
           (macro->kind == DIRECTIVE_UNDEF || !would_expand_again(copy, macro));
}

static void undefine_clashes(const copier *copy)
{
    for (int i = 0; i < copy->source->directive_count; i++) {
        const c_directive *macro = &copy->source->directives[i];
        if (macro->kind == DIRECTIVE_DEFINE && macro->in_library &&
            would_expand_again(copy, macro)) {
            write_text(copy->out, "#undef %s\n", macro->name);
            g_hash_table_remove(copy->words, macro->name);
        }
    }
}

static int length_of_include(const char *text)
{
    const char *comment = strstr(text, " /* clang");
    return (int)(comment ? (size_t)(comment - text) : strlen(text));
}

static void fold_directive(copier *copy, const c_directive *directive)
{
    writer *out = copy->out;
    int index = (int)(directive - copy->source->directives);
    bool is_macro = directive->kind == DIRECTIVE_DEFINE || directive->kind == DIRECTIVE_UNDEF;
    if (directive->opens_library && !is_own_header(directive->file)) {
        write_comments(out, copy->comments, directive->includer, directive->line);
        end_line(out);
        if (directive->name) /* without the comment that clang adds */
            write_text(out, "%.*s\n", length_of_include(directive->name), directive->name);
        else
            write_text(out, "#include \"%s\"\n", directive->file);
        if (index == copy->last_library)
            undefine_clashes(copy);
    } else if (is_macro ? index < copy->last_library && is_users_macro(copy, directive)
                        : directive->kind == DIRECTIVE_OTHER && !directive->in_library) {
        end_line(out);
        write_text(out, "%s\n", directive->text);
    }
}

static void fold_token(copier *copy, int index)
{
    const c_token *token = &copy->source->tokens[index];
    if (token->in_library)
        return;
    write_comments(copy->out, copy->comments, token->file, token->line);
    write_insertions(copy, index);
    if (!token->moved)
        write_token(copy->out, index);
    if (token->plain_suffix)
        write_text(copy->out, "%s", token->plain_suffix);
}

static void prepare_to_fold(copier *copy)
{
    restore_null(copy->out->unit);
    const token_list *source = copy->source;
    for (int i = 0; i < source->count; i++)
        if (source->tokens[i].kind == TOKEN_WORD && !source->tokens[i].in_library)
            g_hash_table_add(copy->words, (void *)source->tokens[i].text);
    for (int i = 0; i < source->directive_count; i++)
        if (source->directives[i].opens_library)
            copy->last_library = i;
    write_text(copy->out,
               "/* Made by twcc. The model's own code comes first, and then the clones that "
               "undo it. */\n#define TWC_GENERATED_FILE\n#include <twcc_generated.h>\n");
}

static int compare_insertions(const void *one, const void *other)
{
    return ((const insertion *)one)->before - ((const insertion *)other)->before;
}

void write_original(writer *out, GArray *insertions)
{
    const token_list *source = &out->unit->source;
    g_array_sort(insertions, compare_insertions);
    g_autoptr(GHashTable) words = g_hash_table_new(NULL, NULL);
    g_autoptr(GHashTable) comments = new_comment_table();
    const insertion *first = (const insertion *)insertions->data;
    copier copy = {out,
                   source,
                   first,
                   first ? first + insertions->len : NULL,
                   .words = words,
                   .comments = comments};
    if (out->for_reader)
        prepare_to_fold(&copy);
    const c_directive *directive = source->directives;
    for (int i = 0; i <= source->count; i++) {
        for (;
             directive < source->directives + source->directive_count && directive->next_token == i;
             directive++)
            (out->for_reader ? fold_directive : copy_directive)(&copy, directive);
        if (i < source->count)
            (out->for_reader ? fold_token : copy_token)(&copy, i);
    }
    if (!out->for_reader)
        copy_text_to(&copy, source->size);
    end_line(out);
}
