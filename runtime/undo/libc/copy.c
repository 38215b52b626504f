/* The functions of <string.h> and <wchar.h> that write. */
#include "undo/libc/wrappers.h"

/* Rewritten code may pass null with a size of 0, as real programs do. */
void *twc_libc_memmove(void *to, const void *from, size_t size)
{
    twc_before_read(from, size);
    twc_before_write(to, size);
    return size > 0 ? memmove(to, from, size) : to;
}

TWC_SAME_WRAPPER(memcpy, memmove);

void *twc_libc_mempcpy(void *to, const void *from, size_t size)
{
    return (char *)twc_libc_memmove(to, from, size) + size;
}

void *twc_libc_memccpy(void *to, const void *from, int last, size_t limit)
{
    const char *end = twc_libc_memchr(from, last, limit);
    void *after = twc_libc_mempcpy(to, from, end ? (size_t)(end + 1 - (const char *)from) : limit);
    return end ? after : NULL;
}

void twc_libc_bcopy(const void *from, void *to, size_t size)
{
    twc_libc_memmove(to, from, size);
}

void *twc_libc_memset(void *to, int byte, size_t size)
{
    twc_before_write(to, size);
    return size > 0 ? memset(to, byte, size) : to;
}

void twc_libc_bzero(void *to, size_t size)
{
    twc_libc_memset(to, 0, size);
}

TWC_SAME_WRAPPER(explicit_bzero, bzero);

char *twc_libc_stpcpy(char *to, const char *from)
{
    return (char *)twc_libc_mempcpy(to, from, twc_libc_strlen(from) + 1) - 1;
}

char *twc_libc_strcpy(char *to, const char *from)
{
    twc_libc_stpcpy(to, from);
    return to;
}

char *twc_libc_stpncpy(char *to, const char *from, size_t size)
{
    twc_before_search(from, 1, size, '\0');
    twc_before_write(to, size);
    return stpncpy(to, from, size);
}

char *twc_libc_strncpy(char *to, const char *from, size_t size)
{
    twc_libc_stpncpy(to, from, size);
    return to;
}

char *twc_libc_strncat(char *to, const char *from, size_t limit)
{
    char *end = to + twc_libc_strlen(to);
    twc_libc_bzero(twc_libc_mempcpy(end, from, twc_libc_strnlen(from, limit)), 1);
    return to;
}

char *twc_libc_strcat(char *to, const char *from)
{
    twc_libc_stpcpy(to + twc_libc_strlen(to), from);
    return to;
}

size_t twc_libc_strxfrm(char *to, const char *from, size_t size)
{
    twc_before_string_read(from);
    bool was_busy = twc_begin_busy();
    size_t needed = strxfrm(NULL, from, 0) + 1;
    twc_end_busy(was_busy);
    twc_before_write(to, twc_smaller(needed, size));
    was_busy = twc_begin_busy();
    size_t length = strxfrm(to, from, size);
    twc_end_busy(was_busy);
    return length;
}

/* Ends the token at `end`, and returns where the next one may start. */
static char *cut(char *end)
{
    return *end ? (char *)twc_libc_memset(end, '\0', 1) + 1 : end;
}

static void set_pointer(char **pointer, char *value)
{
    twc_before_write(pointer, sizeof *pointer);
    *pointer = value;
}

char *twc_libc_strtok_r(char *string, const char *delimiters, char **rest)
{
    if (!string) {
        twc_before_read(rest, sizeof *rest);
        string = *rest;
    }
    if (!string)
        twc_give_up(TWC_FAULT, "strtok: there is no string to continue");
    char *token = string + twc_libc_strspn(string, delimiters);
    bool found = *token != '\0';
    set_pointer(rest, cut(token + strcspn(token, delimiters)));
    return found ? token : NULL;
}

/* The hidden pointer is watched like a model's thread-local variable: an event may use it as
 * scratch, and one that carries on from an earlier event shares it. */
char *twc_libc_strtok(char *string, const char *delimiters)
{
    static __thread char *rest;
    if (!string && twc_is_instrumented() && twc_thread.variant != TWC_WATCHED)
        twc_thread_local_read();
    return twc_libc_strtok_r(string, delimiters, &rest);
}

char *twc_libc_strsep(char **rest, const char *delimiters)
{
    twc_before_read(rest, sizeof *rest);
    char *token = *rest;
    if (token) {
        char *end = twc_libc_strpbrk(token, delimiters);
        set_pointer(rest, end ? cut(end) : NULL);
    }
    return token;
}

wchar_t *twc_libc_wmemmove(wchar_t *to, const wchar_t *from, size_t count)
{
    return twc_libc_memmove(to, from, twc_array_size(count, sizeof *to));
}

TWC_SAME_WRAPPER(wmemcpy, wmemmove);

wchar_t *twc_libc_wmemset(wchar_t *to, wchar_t character, size_t count)
{
    twc_before_write(to, twc_array_size(count, sizeof *to));
    return wmemset(to, character, count);
}

wchar_t *twc_libc_wcscpy(wchar_t *to, const wchar_t *from)
{
    return twc_libc_wmemmove(to, from, twc_libc_wcslen(from) + 1);
}

wchar_t *twc_libc_wcsncpy(wchar_t *to, const wchar_t *from, size_t count)
{
    twc_before_search(from, sizeof *from, count, L'\0');
    twc_before_write(to, twc_array_size(count, sizeof *to));
    return wcsncpy(to, from, count);
}

wchar_t *twc_libc_wcscat(wchar_t *to, const wchar_t *from)
{
    twc_libc_wcscpy(to + twc_libc_wcslen(to), from);
    return to;
}

wchar_t *twc_libc_wcsncat(wchar_t *to, const wchar_t *from, size_t limit)
{
    twc_before_write(to + twc_libc_wcslen(to), (twc_libc_wcsnlen(from, limit) + 1) * sizeof *to);
    return wcsncat(to, from, limit);
}

wchar_t *twc_libc_wcstok(wchar_t *string, const wchar_t *delimiters, wchar_t **rest)
{
    twc_before_write(rest, sizeof *rest);
    wchar_t *start = string ? string : *rest;
    if (start) {
        wchar_t *token = start + twc_libc_wcsspn(start, delimiters);
        wchar_t *end = wcspbrk(token, delimiters);
        twc_before_write(end, end ? sizeof *end : 0);
    }
    return wcstok(string, delimiters, rest);
}

/* The conversions below may load a character set, which takes a lock. On an invalid character they
 * have written some unknown part of the buffer. */
size_t twc_libc_mbstowcs(wchar_t *to, const char *from, size_t count)
{
    twc_before_string_read(from);
    twc_before_write(to, to ? twc_smaller(count, strlen(from) + 1) * sizeof *to : 0);
    bool was_busy = twc_begin_busy();
    size_t length = mbstowcs(to, from, count);
    twc_end_busy(was_busy);
    return length;
}

size_t twc_libc_wcstombs(char *to, const wchar_t *from, size_t size)
{
    twc_before_write(to, to ? twc_smaller(size, twc_libc_wcslen(from) * MB_CUR_MAX + 1) : 0);
    twc_before_wide_read(from);
    bool was_busy = twc_begin_busy();
    size_t length = wcstombs(to, from, size);
    twc_end_busy(was_busy);
    return length;
}
