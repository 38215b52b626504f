/* Output to any stream or descriptor. A speculative event holds it, and is told that it succeeded;
 * the host hears of a failure at the commit. */
#include "undo/held_format.h"
#include "undo/libc/format.h"
#include "undo/libc/wrappers.h"

static void hold_for(FILE *stream, twc_held_kind kind, const void *data, size_t size)
{
    /* Null must fault in the event, not at its commit. The wrappers inherit libc's promise that it
     * is never passed, which would let the compiler drop an ordinary test. */
    FILE *volatile passed = stream;
    if (!passed)
        twc_give_up(TWC_FAULT, "writes to a null FILE");
    if (size > 0)
        twc_hold((twc_held_head){.kind = kind, .target.stream = stream}, data, size);
}

size_t twc_libc_fwrite(const void *data, size_t size, size_t count, FILE *stream)
{
    if (!twc_is_speculating())
        return fwrite(data, size, count, stream);
    size_t bytes = twc_array_size(count, size);
    twc_before_read(data, bytes);
    hold_for(stream, TWC_HELD_OUTPUT, data, bytes);
    return size > 0 ? count : 0;
}

int twc_libc_fputc(int character, FILE *stream)
{
    if (!twc_is_speculating())
        return fputc(character, stream);
    unsigned char byte = (unsigned char)character;
    hold_for(stream, TWC_HELD_OUTPUT, &byte, 1);
    return byte;
}

int twc_libc_putchar(int character)
{
    return twc_libc_fputc(character, stdout);
}

int twc_libc_fputs(const char *text, FILE *stream)
{
    if (!twc_is_speculating())
        return fputs(text, stream);
    hold_for(stream, TWC_HELD_OUTPUT, text, twc_libc_strlen(text));
    return 1;
}

int twc_libc_puts(const char *text)
{
    if (!twc_is_speculating())
        return puts(text);
    twc_libc_fputs(text, stdout);
    twc_libc_fputc('\n', stdout);
    return (int)strnlen(text, INT32_MAX - 1) + 1;
}

int twc_libc_vfprintf(FILE *stream, const char *format, va_list arguments)
{
    if (!twc_is_speculating()) {
        twc_before_formatting(format, 1, arguments);
        return vfprintf(stream, format, arguments);
    }
    const char *text;
    int length = twc_format(&text, format, arguments);
    hold_for(stream, TWC_HELD_OUTPUT, text, length < 0 ? strlen(text) : (size_t)length);
    return length;
}

int twc_libc_vprintf(const char *format, va_list arguments)
{
    return twc_libc_vfprintf(stdout, format, arguments);
}

int twc_libc_fprintf(FILE *stream, const char *format, ...)
{
    TWC_FORWARD_ARGUMENTS(format, twc_libc_vfprintf(stream, format, arguments));
}

int twc_libc_printf(const char *format, ...)
{
    TWC_FORWARD_ARGUMENTS(format, twc_libc_vfprintf(stdout, format, arguments));
}

void twc_libc_perror(const char *prefix)
{
    if (!twc_is_speculating())
        perror(prefix);
    else if (prefix && twc_libc_strlen(prefix) > 0)
        twc_libc_fprintf(stderr, "%s: %m\n", prefix);
    else
        twc_libc_fprintf(stderr, "%m\n");
}

int twc_libc_fflush(FILE *stream)
{
    if (!twc_is_speculating())
        return fflush(stream);
    twc_hold((twc_held_head){.kind = TWC_HELD_FLUSH, .target.stream = stream}, NULL, 0);
    return 0;
}

/* An event's output is performed in one piece anyway. */
void twc_libc_flockfile(FILE *stream)
{
    if (!twc_is_speculating())
        flockfile(stream);
}

void twc_libc_funlockfile(FILE *stream)
{
    if (!twc_is_speculating())
        funlockfile(stream);
}

TWC_SAME_WRAPPER(putc, fputc);
TWC_SAME_WRAPPER(putc_unlocked, fputc);
TWC_SAME_WRAPPER(fputc_unlocked, fputc);
TWC_SAME_WRAPPER(putchar_unlocked, putchar);
TWC_SAME_WRAPPER(fputs_unlocked, fputs);
TWC_SAME_WRAPPER(fwrite_unlocked, fwrite);
TWC_SAME_WRAPPER(fflush_unlocked, fflush);

ssize_t twc_libc_write(int descriptor, const void *data, size_t size)
{
    if (!twc_is_speculating() || descriptor < 0)
        return write(descriptor, data, size);
    twc_before_read(data, size);
    twc_hold((twc_held_head){.kind = TWC_HELD_WRITE, .target.descriptor = descriptor}, data, size);
    return (ssize_t)size;
}

int twc_libc_vdprintf(int descriptor, const char *format, va_list arguments)
{
    if (!twc_is_speculating()) {
        twc_before_formatting(format, 1, arguments);
        return vdprintf(descriptor, format, arguments);
    }
    const char *text;
    int length = twc_format(&text, format, arguments);
    if (length > 0)
        twc_hold((twc_held_head){.kind = TWC_HELD_WRITE, .target.descriptor = descriptor}, text,
                 (size_t)length);
    return length;
}

int twc_libc_dprintf(int descriptor, const char *format, ...)
{
    TWC_FORWARD_ARGUMENTS(format, twc_libc_vdprintf(descriptor, format, arguments));
}

wint_t twc_libc_fputwc(wchar_t character, FILE *stream)
{
    if (!twc_is_speculating())
        return fputwc(character, stream);
    hold_for(stream, TWC_HELD_WIDE_OUTPUT, &character, sizeof character);
    return (wint_t)character;
}

TWC_SAME_WRAPPER(putwc, fputwc);

wint_t twc_libc_putwchar(wchar_t character)
{
    return twc_libc_fputwc(character, stdout);
}

int twc_libc_fputws(const wchar_t *text, FILE *stream)
{
    if (!twc_is_speculating())
        return fputws(text, stream);
    hold_for(stream, TWC_HELD_WIDE_OUTPUT, text, twc_libc_wcslen(text) * sizeof *text);
    return 1;
}

int twc_libc_vfwprintf(FILE *stream, const wchar_t *format, va_list arguments)
{
    if (!twc_is_speculating()) {
        twc_before_formatting(format, sizeof *format, arguments);
        return vfwprintf(stream, format, arguments);
    }
    const wchar_t *text;
    int length = twc_format_wide(&text, format, arguments);
    hold_for(stream, TWC_HELD_WIDE_OUTPUT, text, length < 0 ? 0 : (size_t)length * sizeof *text);
    return length;
}

int twc_libc_vwprintf(const wchar_t *format, va_list arguments)
{
    return twc_libc_vfwprintf(stdout, format, arguments);
}

int twc_libc_fwprintf(FILE *stream, const wchar_t *format, ...)
{
    TWC_FORWARD_ARGUMENTS(format, twc_libc_vfwprintf(stream, format, arguments));
}

int twc_libc_wprintf(const wchar_t *format, ...)
{
    TWC_FORWARD_ARGUMENTS(format, twc_libc_vfwprintf(stdout, format, arguments));
}
