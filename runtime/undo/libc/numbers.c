/* Functions that return part of a result through a pointer. */
#include "undo/libc/wrappers.h"

/* Each wrapper lets libc write to a local, and copies that out. */
#define STORE(pointer, value) twc_libc_memcpy(pointer, &(value), sizeof(value))

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types. */
#define PARSE(result, name, character, ...)                                                        \
    twc_before_search(text, sizeof *text, SIZE_MAX, 0);                                            \
    character *stop = (character *)text;                                                           \
    result number = name(text, &stop, ##__VA_ARGS__);                                              \
    if (end)                                                                                       \
        STORE(end, stop);                                                                          \
    return number

#define PARSE_INTEGER(result, name, character)                                                     \
    result twc_libc_##name(const character *text, character **end, int base)                       \
    {                                                                                              \
        PARSE(result, name, character, base);                                                      \
    }

#define PARSE_REAL(result, name, character)                                                        \
    result twc_libc_##name(const character *text, character **end)                                 \
    {                                                                                              \
        PARSE(result, name, character);                                                            \
    }

#define MATHEMATICS(real, suffix)                                                                  \
    real twc_libc_frexp##suffix(real x, int *exponent)                                             \
    {                                                                                              \
        twc_before_write(exponent, sizeof *exponent);                                              \
        return frexp##suffix(x, exponent);                                                         \
    }                                                                                              \
    real twc_libc_modf##suffix(real x, real *whole)                                                \
    {                                                                                              \
        twc_before_write(whole, sizeof *whole);                                                    \
        return modf##suffix(x, whole);                                                             \
    }                                                                                              \
    real twc_libc_remquo##suffix(real x, real y, int *quotient)                                    \
    {                                                                                              \
        twc_before_write(quotient, sizeof *quotient);                                              \
        return remquo##suffix(x, y, quotient);                                                     \
    }                                                                                              \
    void twc_libc_sincos##suffix(real x, real *sine, real *cosine)                                 \
    {                                                                                              \
        twc_before_write(sine, sizeof *sine);                                                      \
        twc_before_write(cosine, sizeof *cosine);                                                  \
        sincos##suffix(x, sine, cosine);                                                           \
    }                                                                                              \
    real twc_libc_lgamma##suffix##_r(real x, int *sign)                                            \
    {                                                                                              \
        twc_before_write(sign, sizeof *sign);                                                      \
        return lgamma##suffix##_r(x, sign);                                                        \
    }                                                                                              \
    real twc_libc_lgamma##suffix(real x)                                                           \
    {                                                                                              \
        int sign;                                                                                  \
        real result = lgamma##suffix##_r(x, &sign);                                                \
        set_signgam(sign);                                                                         \
        return result;                                                                             \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

PARSE_INTEGER(long, strtol, char)
PARSE_INTEGER(long long, strtoll, char)
PARSE_INTEGER(unsigned long, strtoul, char)
PARSE_INTEGER(unsigned long long, strtoull, char)
PARSE_INTEGER(intmax_t, strtoimax, char)
PARSE_INTEGER(uintmax_t, strtoumax, char)
PARSE_INTEGER(long, wcstol, wchar_t)
PARSE_INTEGER(long long, wcstoll, wchar_t)
PARSE_INTEGER(unsigned long, wcstoul, wchar_t)
PARSE_INTEGER(unsigned long long, wcstoull, wchar_t)
PARSE_REAL(float, strtof, char)
PARSE_REAL(double, strtod, char)
PARSE_REAL(long double, strtold, char)
PARSE_REAL(float, wcstof, wchar_t)
PARSE_REAL(double, wcstod, wchar_t)
PARSE_REAL(long double, wcstold, wchar_t)

TWC_SAME_WRAPPER(__isoc23_strtol, strtol);
TWC_SAME_WRAPPER(__isoc23_strtoll, strtoll);
TWC_SAME_WRAPPER(__isoc23_strtoul, strtoul);
TWC_SAME_WRAPPER(__isoc23_strtoull, strtoull);
TWC_SAME_WRAPPER(__isoc23_strtoimax, strtoimax);
TWC_SAME_WRAPPER(__isoc23_strtoumax, strtoumax);

/* lgamma sets a global, but for a positive argument always to 1. Starting it there lets LPs share
 * it as long as none changes it. */
__attribute__((constructor(101))) static void start_signgam(void)
{
    signgam = 1;
}

static void set_signgam(int sign)
{
    twc_before_read(&signgam, sizeof signgam);
    if (signgam != sign)
        STORE(&signgam, sign);
}

MATHEMATICS(double, )
MATHEMATICS(float, f)
MATHEMATICS(long double, l)

static struct tm *break_down(struct tm *(*convert)(const time_t *, struct tm *),
                             const time_t *seconds, struct tm *fields)
{
    twc_before_read(seconds, sizeof *seconds);
    twc_before_write(fields, sizeof *fields);
    /* libc holds a lock while it converts, so it gets no pointer that could fault. */
    time_t value = *seconds;
    struct tm converted = *fields;
    bool was_busy = twc_begin_busy();
    bool fits = convert(&value, &converted) != NULL;
    twc_end_busy(was_busy);
    *fields = converted;
    return fits ? fields : NULL;
}

struct tm *twc_libc_gmtime_r(const time_t *seconds, struct tm *fields)
{
    return break_down(gmtime_r, seconds, fields);
}

struct tm *twc_libc_localtime_r(const time_t *seconds, struct tm *fields)
{
    return break_down(localtime_r, seconds, fields);
}

size_t twc_libc_strftime(char *to, size_t size, const char *format, const struct tm *fields)
{
    twc_before_string_read(format);
    twc_before_read(fields, sizeof *fields);
    twc_before_write(to, size);
    bool was_busy = twc_begin_busy();
    size_t length = strftime(to, size, format, fields);
    twc_end_busy(was_busy);
    return length;
}
