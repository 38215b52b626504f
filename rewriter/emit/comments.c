/* Comments are read from the user's files again, as -C would change what some programs mean. */
#include "emit/comments.h"

#include <string.h>

typedef struct {
    char *text;
    const char *at, *line_start;
    int line;
} source_file;

static void free_source_file(void *file)
{
    g_free(((source_file *)file)->text);
    g_free(file);
}

GHashTable *new_comment_table(void)
{
    return g_hash_table_new_full(NULL, NULL, NULL, free_source_file);
}

static source_file *open_source_file(const char *spelling)
{
    source_file *file = g_new0(source_file, 1);
    g_autofree char *path = g_strcompress(spelling);
    if (!g_file_test(path, G_FILE_TEST_IS_REGULAR) ||
        !g_file_get_contents(path, &file->text, NULL, NULL))
        file->text = g_strdup("");
    file->at = file->line_start = file->text;
    file->line = 1;
    return file;
}

static const char *end_of_comment(const char *start)
{
    if (start[1] == '/')
        return start + strcspn(start, "\r\n");
    const char *closing = strstr(start + 2, "*/");
    return closing ? closing + 2 : NULL;
}

static void write_comment(writer *out, const char *name, const source_file *file, const char *end)
{
    bool trails = out->file == name && out->line == file->line;
    write_line_number(out, name, file->line);
    write_text(out, "%*s", trails ? 1 : (int)strspn(file->line_start, " \t"), "");
    for (const char *at = file->at; at < end; at++) {
        out->line += *at == '\n';
        if (*at != '\r')
            g_string_append_c(out->text, *at);
    }
}

/* A comment on a directive's line has lost its subject, and a line splice could swallow code. */
static bool is_worth_keeping(const source_file *file, const char *end)
{
    size_t length = (size_t)(end - file->at);
    return file->line_start[strspn(file->line_start, " \t")] != '#' &&
           !memchr(file->at, '\\', length) && !memmem(file->at, length, "??", 2) &&
           !memmem(file->at, length, "\n#", 2);
}

void write_comments(writer *out, GHashTable *table, const char *name, int line)
{
    source_file *file = g_hash_table_lookup(table, name);
    if (!file)
        g_hash_table_insert(table, (void *)name, file = open_source_file(name));
    while (*file->at && file->line < line) {
        bool is_comment = file->at[0] == '/' && (file->at[1] == '*' || file->at[1] == '/');
        const char *end = is_comment ? end_of_comment(file->at) : NULL;
        if (end && is_worth_keeping(file, end))
            write_comment(out, name, file, end);
        for (end = end ? end : skip_token(file->at); file->at < end; file->at++) {
            if (*file->at == '\n') {
                file->line++;
                file->line_start = file->at + 1;
            }
        }
    }
}

static bool is_null_pointer(const token_list *source, const ast_node *node)
{
    static const char *const spelling[] = {"(", "(", "void", "*", ")", "0", ")"};
    bool matches = node->kind == NODE_WRAPPER;
    for (int i = 0; matches && i < (int)G_N_ELEMENTS(spelling); i++)
        matches = token_is(source, node->first + i, spelling[i]);
    return matches;
}

void restore_null(const ast_unit *unit)
{
    const c_directive *macro = find_macro(&unit->source, "NULL");
    for (unsigned i = 0; macro && macro->in_library && i < unit->definitions->len; i++) {
        FOR_EACH_EVALUATED (node, (ast_node *)unit->definitions->pdata[i]) {
            if (node->first < macro->next_token || !is_null_pointer(&unit->source, node))
                continue;
            token_of(unit, node->first)->replacement = "NULL";
            for (int at = node->first + 1; at <= node->last; at++) {
                token_of(unit, at)->replacement = "";
                token_of(unit, at)->spaced = false;
            }
        }
    }
}
