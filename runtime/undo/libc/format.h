/* printf's formatting, for handlers that are instrumented. */
#ifndef TWC_UNDO_LIBC_FORMAT_H
#define TWC_UNDO_LIBC_FORMAT_H

#include <stdarg.h>
#include <stddef.h>

/* Announces what the conversions will read (%s) and write (%n). `width` is that of the format's
 * characters: 1, or sizeof(wchar_t). */
void twc_before_formatting(const void *format, size_t width, va_list arguments);

/* These announce, and format into the thread's scratch buffer. They return the length, or -1. */
int twc_format(const char **text, const char *format, va_list arguments);
int twc_format_wide(const wchar_t **text, const wchar_t *format, va_list arguments);

#endif
