/* The forms that _FORTIFY_SOURCE substitutes. Each makes its test of the buffer's size, as a fault
 * that the host can take back, and goes on as the ordinary wrapper. */
#include "undo/libc/wrappers.h"

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types. */
#define SIZED(name, pointer, source)                                                               \
    pointer twc_libc___##name##_chk(pointer to, source from, size_t size, size_t room)             \
    {                                                                                              \
        twc_check_room(size, room);                                                                \
        return twc_libc_##name(to, from, size);                                                    \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

SIZED(memcpy, void *, const void *)
SIZED(memmove, void *, const void *)
SIZED(mempcpy, void *, const void *)
SIZED(memset, void *, int)
SIZED(strncpy, char *, const char *)
SIZED(stpncpy, char *, const char *)

char *twc_libc___stpcpy_chk(char *to, const char *from, size_t room)
{
    twc_check_room(twc_libc_strlen(from) + 1, room);
    return twc_libc_stpcpy(to, from);
}

char *twc_libc___strcpy_chk(char *to, const char *from, size_t room)
{
    twc_libc___stpcpy_chk(to, from, room);
    return to;
}

char *twc_libc___strncat_chk(char *to, const char *from, size_t limit, size_t room)
{
    twc_check_room(twc_libc_strlen(to) + twc_libc_strnlen(from, limit) + 1, room);
    return twc_libc_strncat(to, from, limit);
}

char *twc_libc___strcat_chk(char *to, const char *from, size_t room)
{
    return twc_libc___strncat_chk(to, from, twc_libc_strlen(from), room);
}

int twc_libc___vsprintf_chk(char *to, int level, size_t room, const char *format, va_list arguments)
{
    (void)level;
    if (room == SIZE_MAX)
        return twc_libc_vsprintf(to, format, arguments);
    int length = twc_libc_vsnprintf(to, room, format, arguments);
    twc_check_room(length < 0 ? 0 : (size_t)length + 1, room);
    return length;
}

int twc_libc___sprintf_chk(char *to, int level, size_t room, const char *format, ...)
{
    TWC_FORWARD_ARGUMENTS(format, twc_libc___vsprintf_chk(to, level, room, format, arguments));
}

int twc_libc___vsnprintf_chk(char *to, size_t size, int level, size_t room, const char *format,
                             va_list arguments)
{
    (void)level;
    twc_check_room(size, room);
    return twc_libc_vsnprintf(to, size, format, arguments);
}

int twc_libc___snprintf_chk(char *to, size_t size, int level, size_t room, const char *format, ...)
{
    TWC_FORWARD_ARGUMENTS(format,
                          twc_libc___vsnprintf_chk(to, size, level, room, format, arguments));
}

int twc_libc___swprintf_chk(wchar_t *to, size_t count, int level, size_t room,
                            const wchar_t *format, ...)
{
    (void)level;
    twc_check_room(count, room);
    TWC_FORWARD_ARGUMENTS(format, twc_libc_vswprintf(to, count, format, arguments));
}

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types. */
#define PRINT_TO(name, destination, character)                                                     \
    int twc_libc___##name##_chk(destination to, int level, const character *format, ...)           \
    {                                                                                              \
        (void)level;                                                                               \
        TWC_FORWARD_ARGUMENTS(format, twc_libc_v##name(to, format, arguments));                    \
    }

#define PRINT_LIST_TO(name, destination)                                                           \
    int twc_libc___##name##_chk(destination to, int level, const char *format, va_list arguments)  \
    {                                                                                              \
        (void)level;                                                                               \
        return twc_libc_##name(to, format, arguments);                                             \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

PRINT_TO(asprintf, char **, char)
PRINT_TO(dprintf, int, char)
PRINT_TO(fprintf, FILE *, char)
PRINT_TO(fwprintf, FILE *, wchar_t)
PRINT_LIST_TO(vasprintf, char **)
PRINT_LIST_TO(vdprintf, int)
PRINT_LIST_TO(vfprintf, FILE *)

int twc_libc___vprintf_chk(int level, const char *format, va_list arguments)
{
    return twc_libc___vfprintf_chk(stdout, level, format, arguments);
}

int twc_libc___printf_chk(int level, const char *format, ...)
{
    TWC_FORWARD_ARGUMENTS(format, twc_libc___vprintf_chk(level, format, arguments));
}

int twc_libc___wprintf_chk(int level, const wchar_t *format, ...)
{
    (void)level;
    TWC_FORWARD_ARGUMENTS(format, twc_libc_vwprintf(format, arguments));
}
