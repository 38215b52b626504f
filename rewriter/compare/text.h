/* Text that came from a model or its user, made fit for a report. */
#ifndef TWCC_COMPARE_TEXT_H
#define TWCC_COMPARE_TEXT_H

#include <glib.h>

/* Valid UTF-8, with control characters and stray bytes as \xNN. */
char *printable(const char *bytes, size_t size);
char *printable_string(const char *text);

/* As g_string_append_printf, with every argument escaped for HTML and SVG. */
G_GNUC_PRINTF(2, 3) void append_markup(GString *out, const char *format, ...);

/* The last lines of a file, each printable and indented. Empty if the file is. */
char *tail_of_file(const char *path);

/* Null if the files are equal, and otherwise the first line that differs, from each. */
char *first_difference(const char *expected_path, const char *expected_name,
                       const char *actual_path, const char *actual_name);

#endif
