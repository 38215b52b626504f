/* The functions of <string.h>, <wchar.h> and <stdlib.h> that only read. One that stops early in a
 * string is taken to read all of it. */
#include "undo/libc/wrappers.h"

#define READ_STRING(string) twc_before_search(string, sizeof *(string), SIZE_MAX, 0)
#define READ_UP_TO(string, limit) twc_before_search(string, sizeof *(string), limit, 0)

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types. */
#define ONE_STRING(result, name, character)                                                        \
    result twc_libc_##name(const character *string)                                                \
    {                                                                                              \
        READ_STRING(string);                                                                       \
        return name(string);                                                                       \
    }

#define TWO_STRINGS(result, name, character)                                                       \
    result twc_libc_##name(const character *first, const character *second)                        \
    {                                                                                              \
        READ_STRING(first);                                                                        \
        READ_STRING(second);                                                                       \
        return name(first, second);                                                                \
    }

#define TWO_PREFIXES(name, character)                                                              \
    int twc_libc_##name(const character *first, const character *second, size_t limit)             \
    {                                                                                              \
        READ_UP_TO(first, limit);                                                                  \
        READ_UP_TO(second, limit);                                                                 \
        return name(first, second, limit);                                                         \
    }

#define FIND_CHARACTER(name, character, sought)                                                    \
    character *twc_libc_##name(const character *string, sought wanted)                             \
    {                                                                                              \
        READ_STRING(string);                                                                       \
        return name(string, wanted);                                                               \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

ONE_STRING(size_t, strlen, char)
ONE_STRING(size_t, wcslen, wchar_t)
ONE_STRING(int, atoi, char)
ONE_STRING(long, atol, char)
ONE_STRING(long long, atoll, char)
ONE_STRING(double, atof, char)
ONE_STRING(char *, getenv, char)
ONE_STRING(char *, secure_getenv, char)

TWO_STRINGS(int, strcmp, char)
TWO_STRINGS(int, strcasecmp, char)
TWO_STRINGS(int, strcoll, char)
TWO_STRINGS(int, strverscmp, char)
TWO_STRINGS(char *, strstr, char)
TWO_STRINGS(char *, strcasestr, char)
TWO_STRINGS(char *, strpbrk, char)
TWO_STRINGS(size_t, strspn, char)
TWO_STRINGS(size_t, strcspn, char)
TWO_STRINGS(int, wcscmp, wchar_t)
TWO_STRINGS(int, wcscasecmp, wchar_t)
TWO_STRINGS(int, wcscoll, wchar_t)
TWO_STRINGS(wchar_t *, wcsstr, wchar_t)
TWO_STRINGS(wchar_t *, wcspbrk, wchar_t)
TWO_STRINGS(size_t, wcsspn, wchar_t)
TWO_STRINGS(size_t, wcscspn, wchar_t)

TWO_PREFIXES(strncmp, char)
TWO_PREFIXES(strncasecmp, char)
TWO_PREFIXES(wcsncmp, wchar_t)

FIND_CHARACTER(strchr, char, int)
FIND_CHARACTER(strrchr, char, int)
FIND_CHARACTER(strchrnul, char, int)
FIND_CHARACTER(wcschr, wchar_t, wchar_t)
FIND_CHARACTER(wcsrchr, wchar_t, wchar_t)

TWC_SAME_WRAPPER(index, strchr);
TWC_SAME_WRAPPER(rindex, strrchr);

size_t twc_libc_strnlen(const char *string, size_t limit)
{
    READ_UP_TO(string, limit);
    return strnlen(string, limit);
}

size_t twc_libc_wcsnlen(const wchar_t *string, size_t limit)
{
    READ_UP_TO(string, limit);
    return wcsnlen(string, limit);
}

int twc_libc_memcmp(const void *first, const void *second, size_t size)
{
    twc_before_read(first, size);
    twc_before_read(second, size);
    return memcmp(first, second, size);
}

TWC_SAME_WRAPPER(bcmp, memcmp); /* NOLINT(bugprone-unsafe-functions): models call it. */

int twc_libc_wmemcmp(const wchar_t *first, const wchar_t *second, size_t count)
{
    twc_before_read(first, twc_array_size(count, sizeof *first));
    twc_before_read(second, twc_array_size(count, sizeof *second));
    return wmemcmp(first, second, count);
}

void *twc_libc_memchr(const void *bytes, int wanted, size_t size)
{
    twc_before_search(bytes, 1, size, wanted);
    return memchr(bytes, wanted, size);
}

void *twc_libc_rawmemchr(const void *bytes, int wanted)
{
    twc_before_search(bytes, 1, SIZE_MAX, wanted);
    return rawmemchr(bytes, wanted);
}

wchar_t *twc_libc_wmemchr(const wchar_t *characters, wchar_t wanted, size_t count)
{
    twc_before_search(characters, sizeof wanted, count, wanted);
    return wmemchr(characters, wanted, count);
}

void *twc_libc_memrchr(const void *bytes, int wanted, size_t size)
{
    twc_before_read(bytes, size);
    return memrchr(bytes, wanted, size);
}

void *twc_libc_memmem(const void *bytes, size_t size, const void *wanted, size_t wanted_size)
{
    twc_before_read(bytes, size);
    twc_before_read(wanted, wanted_size);
    return memmem(bytes, size, wanted, wanted_size);
}
