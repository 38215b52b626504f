/* Declares each twc_libc_NAME of twcc_libc.def with the type of NAME.
 *
 * A wrapper announces what the call will read and write, through access.h, and then lets libc do
 * the work. Outside a handler, and in plain code, the announcements do nothing. */
#ifndef TWC_UNDO_LIBC_WRAPPERS_H
#define TWC_UNDO_LIBC_WRAPPERS_H

#include "undo/access.h"

#include <assert.h>
#include <inttypes.h>
#include <malloc.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>
#include <unistd.h>
#include <wchar.h>

/* NOLINTBEGIN(bugprone-reserved-identifier): glibc declares these only under some options. */
__typeof__(strdup) __strdup;
__typeof__(strndup) __strndup;
__typeof__(sscanf) __isoc99_sscanf, __isoc23_sscanf;
__typeof__(vsscanf) __isoc99_vsscanf, __isoc23_vsscanf;
__typeof__(strtol) __isoc23_strtol;
__typeof__(strtoll) __isoc23_strtoll;
__typeof__(strtoul) __isoc23_strtoul;
__typeof__(strtoull) __isoc23_strtoull;
__typeof__(strtoimax) __isoc23_strtoimax;
__typeof__(strtoumax) __isoc23_strtoumax;
_Noreturn void __assert_fail(const char *, const char *, unsigned, const char *);
_Noreturn void __assert_perror_fail(int, const char *, unsigned, const char *);
void *__memcpy_chk(void *, const void *, size_t, size_t);
void *__memmove_chk(void *, const void *, size_t, size_t);
void *__mempcpy_chk(void *, const void *, size_t, size_t);
void *__memset_chk(void *, int, size_t, size_t);
char *__strcpy_chk(char *, const char *, size_t);
char *__stpcpy_chk(char *, const char *, size_t);
char *__strcat_chk(char *, const char *, size_t);
char *__strncpy_chk(char *, const char *, size_t, size_t);
char *__stpncpy_chk(char *, const char *, size_t, size_t);
char *__strncat_chk(char *, const char *, size_t, size_t);
int __sprintf_chk(char *, int, size_t, const char *, ...);
int __vsprintf_chk(char *, int, size_t, const char *, va_list);
int __snprintf_chk(char *, size_t, int, size_t, const char *, ...);
int __vsnprintf_chk(char *, size_t, int, size_t, const char *, va_list);
int __swprintf_chk(wchar_t *, size_t, int, size_t, const wchar_t *, ...);
int __asprintf_chk(char **, int, const char *, ...);
int __vasprintf_chk(char **, int, const char *, va_list);
int __printf_chk(int, const char *, ...);
int __vprintf_chk(int, const char *, va_list);
int __fprintf_chk(FILE *, int, const char *, ...);
int __vfprintf_chk(FILE *, int, const char *, va_list);
int __dprintf_chk(int, int, const char *, ...);
int __vdprintf_chk(int, int, const char *, va_list);
int __wprintf_chk(int, const wchar_t *, ...);
int __fwprintf_chk(FILE *, int, const wchar_t *, ...);
/* NOLINTEND(bugprone-reserved-identifier) */

#define TWC_HARMLESS(name)
#define TWC_HAZARD(name, why, remedy)
#define TWC_READER(name) __typeof__(name) twc_libc_##name;
#define TWC_WRITER(name) __typeof__(name) twc_libc_##name;
#define TWC_REPLACED(name) __typeof__(name) twc_libc_##name;
#include "twcc_libc.def"
#undef TWC_HARMLESS
#undef TWC_HAZARD
#undef TWC_READER
#undef TWC_WRITER
#undef TWC_REPLACED

/* Makes one wrapper serve for a second function that behaves alike. */
#define TWC_SAME_WRAPPER(name, other)                                                              \
    __typeof__(name) twc_libc_##name __attribute__((alias("twc_libc_" #other)))

/* The body of a variadic wrapper: `call` passes `arguments` to the form that takes a va_list. */
#define TWC_FORWARD_ARGUMENTS(last, call)                                                          \
    va_list arguments;                                                                             \
    va_start(arguments, last);                                                                     \
    int returned = call;                                                                           \
    va_end(arguments);                                                                             \
    return returned

static inline size_t twc_smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Saturates, so that an absurd count stays absurd. */
static inline size_t twc_array_size(size_t count, size_t size)
{
    size_t bytes;
    return __builtin_mul_overflow(count, size, &bytes) ? SIZE_MAX : bytes;
}

static inline void twc_before_wide_read(const wchar_t *string)
{
    twc_before_search(string, sizeof *string, SIZE_MAX, L'\0');
}

/* The test that a _chk function makes. */
static inline void twc_check_room(size_t needed, size_t room)
{
    if (needed > room)
        twc_give_up(TWC_FAULT, "buffer overflow detected");
}

#endif
