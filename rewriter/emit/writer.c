/* A line marker is written only where a few blank lines will not do. */
#include "emit/writer.h"

#include <stdarg.h>
#include <string.h>

enum { MOST_BLANK_LINES = 4 };

writer new_writer(const ast_unit *unit)
{
    return (writer){.unit = unit,
                    .text = g_string_new(NULL),
                    .for_reader = unit->job->form == REWRITE_FOR_READER,
                    .led = -1};
}

static char last_byte(const writer *out)
{
    if (out->text->len == 0)
        return '\n';
    return out->text->str[out->text->len - 1];
}

static bool is_word_byte(char byte)
{
    return g_ascii_isalnum(byte) || byte == '_' || byte == '$' || (byte & 0x80);
}

static void append(writer *out, const char *text)
{
    if (is_word_byte(last_byte(out)) && (is_word_byte(*text) || *text == '"'))
        g_string_append_c(out->text, ' ');
    g_string_append(out->text, text);
}

void write_text(writer *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    append(out, text);
}

void end_line(writer *out)
{
    if (last_byte(out) != '\n')
        g_string_append_c(out->text, '\n');
    out->file = NULL;
}

static void write_indent(writer *out, int indent)
{
    if (out->for_reader)
        g_string_append_printf(out->text, "%*s", indent, "");
}

void write_line_number(writer *out, const char *file, int line)
{
    int gap = line - out->line;
    if (file != out->file || gap < 0 || gap > MOST_BLANK_LINES) {
        end_line(out);
        g_string_append_printf(out->text, "#%s %d \"%s\"\n", out->for_reader ? "line" : "", line,
                               file);
    } else {
        for (; gap > 0; gap--)
            g_string_append_c(out->text, '\n');
    }
    out->file = file;
    out->line = line;
}

void write_position(writer *out, int token)
{
    write_line_number(out, token_of(out->unit, token)->file, token_of(out->unit, token)->line);
}

void write_break(writer *out, int indent)
{
    if (out->layout == LAYOUT_EXACT || !out->for_reader) {
        g_string_append_c(out->text, ' ');
        return;
    }
    end_line(out);
    write_indent(out, indent);
}

void write_lead(writer *out, int token)
{
    if (out->led == token)
        return;
    out->led = token;
    const c_token *next = token_of(out->unit, token);
    if (out->layout == LAYOUT_FLAT || (next->file == out->file && next->line == out->line)) {
        /* gcc leaves a space after each expansion of a system macro. */
        bool closes = next->kind == TOKEN_PUNCTUATOR && strchr(",;)", next->text[0]);
        if (next->spaced && !closes && !strchr(" \n(", last_byte(out)))
            g_string_append_c(out->text, ' ');
        return;
    }
    if (out->layout == LAYOUT_EXACT) {
        write_position(out, token);
    } else {
        end_line(out);
        out->file = next->file;
        out->line = next->line;
    }
    write_indent(out, next->indent);
}

void write_as(writer *out, int token, const char *text)
{
    write_lead(out, token);
    append(out, text);
    out->led = -1;
}

void write_token(writer *out, int token)
{
    const c_token *next = token_of(out->unit, token);
    const char *text = next->replacement ? next->replacement : next->text;
    if (*text || next->spaced)
        write_as(out, token, text);
}

const char *escaped(const ast_unit *unit, const char *text)
{
    g_autoptr(GString) result = g_string_new(NULL);
    for (const char *at = text; *at; at++) {
        bool ends_trigraph = *at == '?' && at > text && at[-1] == '?';
        if (*at == '"' || *at == '\\' || ends_trigraph)
            g_string_append_printf(result, "\\%c", *at);
        else if (g_ascii_isprint(*at))
            g_string_append_c(result, *at);
        else
            g_string_append_printf(result, "\\%03o", (unsigned char)*at);
    }
    return unit_format(unit, "%s", result->str);
}
