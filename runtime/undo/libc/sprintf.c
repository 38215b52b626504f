/* Formatting into memory. The text is made in a scratch buffer first, so that exactly the bytes
 * that change are announced, whatever size the caller claims to have. */
#include "undo/libc/format.h"
#include "undo/libc/wrappers.h"
#include "undo/observer.h"

int twc_libc_vsnprintf(char *to, size_t size, const char *format, va_list arguments)
{
    if (!twc_is_instrumented())
        return vsnprintf(to, size, format, arguments);
    const char *text;
    int length = twc_format(&text, format, arguments);
    if (size > 0) {
        size_t made = length < 0 ? strlen(text) : (size_t)length;
        size_t kept = made < size ? made : size - 1;
        twc_before_write(to, kept + 1);
        *(char *)mempcpy(to, text, kept) = '\0';
    }
    return length;
}

int twc_libc_snprintf(char *to, size_t size, const char *format, ...)
{
    TWC_FORWARD_ARGUMENTS(format, twc_libc_vsnprintf(to, size, format, arguments));
}

int twc_libc_vsprintf(char *to, const char *format, va_list arguments)
{
    return twc_is_instrumented() ? twc_libc_vsnprintf(to, SIZE_MAX, format, arguments)
                                 : vsprintf(to, format, arguments);
}

int twc_libc_sprintf(char *to, const char *format, ...)
{
    TWC_FORWARD_ARGUMENTS(format, twc_libc_vsprintf(to, format, arguments));
}

int twc_libc_vasprintf(char **result, const char *format, va_list arguments)
{
    if (!twc_thread.lp) {
        int made = vasprintf(result, format, arguments);
        if (made >= 0 && twc_observer.allocated)
            twc_observer.allocated(*result, (size_t)made + 1);
        return made;
    }
    const char *text;
    int length = twc_format(&text, format, arguments);
    char *copy = length < 0 ? NULL : twc_libc_malloc((size_t)length + 1);
    if (!copy)
        return -1;
    twc_libc_memcpy(copy, text, (size_t)length + 1);
    twc_libc_memcpy(result, &copy, sizeof copy);
    return length;
}

int twc_libc_asprintf(char **result, const char *format, ...)
{
    TWC_FORWARD_ARGUMENTS(format, twc_libc_vasprintf(result, format, arguments));
}

/* libc does the writing, since what it leaves in a buffer that is too short varies. */
int twc_libc_vswprintf(wchar_t *to, size_t count, const wchar_t *format, va_list arguments)
{
    if (twc_is_instrumented()) {
        const wchar_t *text;
        int length = twc_format_wide(&text, format, arguments);
        size_t written = length >= 0 && (size_t)length < count ? (size_t)length + 1 : count;
        twc_before_write(to, twc_array_size(written, sizeof *to));
    }
    bool was_busy = twc_begin_busy();
    int length = vswprintf(to, count, format, arguments);
    twc_end_busy(was_busy);
    return length;
}

int twc_libc_swprintf(wchar_t *to, size_t count, const wchar_t *format, ...)
{
    TWC_FORWARD_ARGUMENTS(format, twc_libc_vswprintf(to, count, format, arguments));
}
