/* Outputs are mapped, not read, since a model may print gigabytes. */
#include "text.h"

#include "tool/report.h"

#include <stdbool.h>
#include <string.h>

enum { TAIL_LINES = 6, LONGEST_TAIL_LINE = 300, EXCERPT_BEFORE = 50, EXCERPT_LENGTH = 100 };

char *printable(const char *bytes, size_t size)
{
    GString *text = g_string_new(NULL);
    for (size_t at = 0, length; at < size; at += length) {
        gunichar character = g_utf8_get_char_validated(bytes + at, (gssize)(size - at));
        bool shown = g_unichar_validate(character) && g_unichar_isprint(character);
        length = shown ? (size_t)g_unichar_to_utf8(character, NULL) : 1;
        if (shown)
            g_string_append_len(text, bytes + at, (gssize)length);
        else
            g_string_append_printf(text, "\\x%02x", (unsigned char)bytes[at]);
    }
    return g_string_free(text, false);
}

char *printable_string(const char *text)
{
    return printable(text, strlen(text));
}

void append_markup(GString *out, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    g_autofree char *markup = g_markup_vprintf_escaped(format, values);
    va_end(values);
    g_string_append(out, markup);
}

typedef struct {
    GMappedFile *file;
    const char *bytes;
    size_t size;
} mapping;

static mapping map_file(const char *path)
{
    g_autoptr(GError) error = NULL;
    GMappedFile *file = g_mapped_file_new(path, false, &error);
    if (!file)
        fatal("%s", error->message);
    size_t size = g_mapped_file_get_length(file);
    return (mapping){file, size ? g_mapped_file_get_contents(file) : "", size};
}

static size_t line_start(mapping text, size_t at)
{
    const char *newline = memrchr(text.bytes, '\n', at);
    return newline ? (size_t)(newline + 1 - text.bytes) : 0;
}

char *tail_of_file(const char *path)
{
    mapping text = map_file(path);
    GString *tail = g_string_new(NULL);
    for (size_t end = text.size, lines = 0; end > 0 && lines < TAIL_LINES;) {
        size_t start = line_start(text, end);
        if (end > start) {
            g_autofree char *line =
                printable(text.bytes + start, MIN(end - start, LONGEST_TAIL_LINE));
            g_string_prepend(g_string_prepend(g_string_prepend_c(tail, '\n'), line), "  ");
            lines++;
        }
        end = start ? start - 1 : 0;
    }
    g_mapped_file_unref(text.file);
    return g_string_free(tail, false);
}

static void append_excerpt(GString *out, const char *name, int name_width, mapping text, size_t at)
{
    size_t start = line_start(text, at);
    size_t from = at - start > EXCERPT_BEFORE ? at - EXCERPT_BEFORE : start;
    const char *newline = memchr(text.bytes + at, '\n', text.size - at);
    size_t length = (newline ? (size_t)(newline - text.bytes) : text.size) - from;
    g_autofree char *excerpt = printable(text.bytes + from, MIN(length, EXCERPT_LENGTH));
    const char *ending = length > EXCERPT_LENGTH ? "..." : newline ? "" : "(end of output)";
    g_string_append_printf(out, "  %-*s | %s%s%s\n", name_width, name, from > start ? "..." : "",
                           excerpt, ending);
}

char *first_difference(const char *expected_path, const char *expected_name,
                       const char *actual_path, const char *actual_name)
{
    mapping expected = map_file(expected_path), actual = map_file(actual_path);
    size_t at = 0, line = 1;
    for (; at < expected.size && at < actual.size && expected.bytes[at] == actual.bytes[at]; at++)
        line += expected.bytes[at] == '\n';
    GString *report = NULL;
    if (at < expected.size || at < actual.size) {
        int width = (int)MAX(strlen(expected_name), strlen(actual_name));
        report = g_string_new(NULL);
        g_string_printf(report, "  first difference at line %zu, column %zu:\n", line,
                        at - line_start(expected, at) + 1);
        append_excerpt(report, expected_name, width, expected, at);
        append_excerpt(report, actual_name, width, actual, at);
    }
    g_mapped_file_unref(expected.file);
    g_mapped_file_unref(actual.file);
    return report ? g_string_free(report, false) : NULL;
}
