/* Preprocessing keeps lines but not columns, so the column is found again in the user's file. */
#include "source/diagnostic.h"

#include <string.h>

/* Null if the file or the line is gone. */
static char *read_line(const char *path, int number)
{
    g_autofree char *text = NULL;
    if (!g_file_test(path, G_FILE_TEST_IS_REGULAR) || !g_file_get_contents(path, &text, NULL, NULL))
        return NULL;
    const char *line = text + (g_str_has_prefix(text, "\xef\xbb\xbf") ? 3 : 0);
    for (; line && number > 1; number--) {
        line = strchr(line, '\n');
        line = line ? line + 1 : NULL;
    }
    return line ? g_strndup(line, strcspn(line, "\r\n")) : NULL;
}

static int earlier_twins(const c_token *tokens, int index)
{
    int twins = 0;
    for (int i = index - 1; i >= 0 && tokens[i].line == tokens[index].line; i--)
        twins += tokens[i].text == tokens[index].text;
    return twins;
}

/* A token that came out of a macro is not in the line: then the caret goes to the line's start. */
static int find_column(const char *line, const char *text, int twins)
{
    const char *found = line + strspn(line, " \t");
    for (const char *at = found; *at && twins >= 0;) {
        const char *end = skip_token(at);
        if ((size_t)(end - at) == strlen(text) && g_str_has_prefix(at, text)) {
            found = at;
            twins--;
        }
        at = end;
    }
    return (int)(found - line) + 1;
}

diagnostic diagnostic_at(const ast_unit *unit, int token, const char *message, const char *remedy)
{
    const c_token *place = token_of(unit, token);
    g_autofree char *path = g_strcompress(place->file);
    return (diagnostic){.file = unit_format(unit, "%s", path),
                        .line = place->line,
                        .word = place->text,
                        .twins = earlier_twins(unit->source.tokens, token),
                        .message = message,
                        .remedy = remedy};
}

static void print_heading(const char *place, const char *label, const char *tint, const char *text)
{
    if (tint)
        fprintf(stderr, "\033[1m%s: \033[%sm%s:\033[m %s\n", place, tint, label, text);
    else
        fprintf(stderr, "%s: %s: %s\n", place, label, text);
}

void print_diagnostic(const diagnostic *report, severity level, bool colour)
{
    g_autofree char *line = read_line(report->file, report->line);
    int column = line ? find_column(line, report->word, report->twins) : 1;
    g_autofree char *place = g_strdup_printf("%s:%d:%d", report->file, report->line, column);
    bool is_error = level == SEVERITY_ERROR;
    const char *tint = is_error ? "31" : "35";
    print_heading(place, is_error ? "error" : "warning", colour ? tint : NULL, report->message);
    if (line) {
        fprintf(stderr, "%5d | %s\n      | ", report->line, line);
        for (int i = 0; i < column - 1; i++)
            if ((line[i] & 0xc0) != 0x80)
                fputc(line[i] == '\t' ? '\t' : ' ', stderr);
        fputs(colour ? "\033[1;32m^\033[m\n" : "^\n", stderr);
    }
    print_heading(place, "note", colour ? "36" : NULL, report->remedy);
}

void report_at(ast_unit *unit, severity level, int token, const char *message, const char *remedy)
{
    if (level == SEVERITY_WARNING && unit->job->no_warnings)
        return;
    unit->warnings += level == SEVERITY_WARNING;
    diagnostic report = diagnostic_at(unit, token, message, remedy);
    print_diagnostic(&report, unit->job->warnings_are_errors ? SEVERITY_ERROR : level,
                     unit->job->colour);
}
