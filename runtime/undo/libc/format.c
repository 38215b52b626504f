/* Walks a printf format to find the arguments that point at memory. Arguments may be numbered
 * (%2$s), so the first pass learns their types and the second announces the accesses. */
#include "undo/libc/format.h"

#include "undo/buffer.h"
#include "undo/libc/wrappers.h"

#include <errno.h>

enum { MOST_ARGUMENTS = 256, USUAL_LENGTH = 1024, NO_ARGUMENT = -1 };

typedef enum { INT_ARGUMENT, WORD_ARGUMENT, DOUBLE_ARGUMENT, LONG_DOUBLE_ARGUMENT } argument_type;

typedef struct {
    const unsigned char *at;
    size_t width;
    int next_argument;
} cursor;

typedef struct {
    int letter;
    size_t integer_size;
    bool is_long_double;
    int precision; /* negative if there is none */
    int value_argument, width_argument, precision_argument;
} conversion;

static int peek(const cursor *format)
{
    return format->width == 1 ? *format->at : *(const wchar_t *)format->at;
}

static bool is_one_of(int character, const char *set)
{
    return character > 0 && character < 128 && strchr(set, character);
}

static bool skip(cursor *format, int character)
{
    bool matches = peek(format) == character;
    if (matches)
        format->at += format->width;
    return matches;
}

static int read_number(cursor *format)
{
    int number = 0;
    for (; peek(format) >= '0' && peek(format) <= '9'; format->at += format->width)
        number = number < INT32_MAX / 10 ? number * 10 + (peek(format) - '0') : INT32_MAX;
    return number;
}

static int read_position(cursor *format)
{
    const unsigned char *start = format->at;
    int position = read_number(format);
    if (position > 0 && skip(format, '$'))
        return position - 1;
    format->at = start;
    return NO_ARGUMENT;
}

static int argument_at(cursor *format, int position)
{
    return position == NO_ARGUMENT ? format->next_argument++ : position;
}

static void read_length(cursor *format, conversion *found)
{
    for (; is_one_of(peek(format), "hlLqjzZt"); format->at += format->width) {
        int letter = peek(format);
        found->is_long_double =
            letter == 'L' || letter == 'q' || (letter == 'l' && found->integer_size > sizeof(int));
        found->integer_size = letter == 'h' ? found->integer_size / 2 : sizeof(long);
    }
}

static bool next_conversion(cursor *format, conversion *found)
{
    for (; !skip(format, '%'); format->at += format->width)
        if (peek(format) == '\0')
            return false;
    *found = (conversion){.integer_size = sizeof(int),
                          .precision = -1,
                          .value_argument = NO_ARGUMENT,
                          .width_argument = NO_ARGUMENT,
                          .precision_argument = NO_ARGUMENT};
    int position = read_position(format);
    while (is_one_of(peek(format), "-+ #0'I"))
        format->at += format->width;
    if (skip(format, '*'))
        found->width_argument = argument_at(format, read_position(format));
    read_number(format);
    if (skip(format, '.')) {
        if (skip(format, '*'))
            found->precision_argument = argument_at(format, read_position(format));
        found->precision = read_number(format);
    }
    read_length(format, found);
    found->letter = peek(format);
    if (is_one_of(found->letter, "diouxXbBcCsSpnaAeEfFgG"))
        found->value_argument = argument_at(format, position);
    return found->letter != '\0' && skip(format, found->letter);
}

static argument_type type_of(const conversion *found)
{
    if (is_one_of(found->letter, "aAeEfFgG"))
        return found->is_long_double ? LONG_DOUBLE_ARGUMENT : DOUBLE_ARGUMENT;
    bool is_word = is_one_of(found->letter, "sSpn") ||
                   (found->integer_size > sizeof(int) && found->letter != 'c');
    return is_word ? WORD_ARGUMENT : INT_ARGUMENT;
}

static int larger(int a, int b)
{
    return a > b ? a : b;
}

/* Returns how many arguments there are, or 0 if none needs announcing. */
static int learn_types(cursor format, uint8_t types[MOST_ARGUMENTS])
{
    int last = NO_ARGUMENT;
    bool matters = false;
    for (conversion found; next_conversion(&format, &found);) {
        matters |= found.letter == 'n' || (is_one_of(found.letter, "sS") && twc_watches_reads());
        last = larger(larger(last, found.value_argument),
                      larger(found.width_argument, found.precision_argument));
        if (found.value_argument != NO_ARGUMENT && found.value_argument < MOST_ARGUMENTS)
            types[found.value_argument] = type_of(&found);
    }
    return matters ? last + 1 : 0;
}

static void fetch(va_list original, const uint8_t *types, int count, intptr_t *values)
{
    va_list arguments;
    va_copy(arguments, original);
    for (int i = 0; i < count; i++) {
        values[i] = 0;
        /* NOLINTBEGIN(bugprone-branch-clone): the branches take different types. */
        if (types[i] == INT_ARGUMENT)
            values[i] = va_arg(arguments, int);
        else if (types[i] == WORD_ARGUMENT)
            values[i] = va_arg(arguments, intptr_t);
        else if (types[i] == DOUBLE_ARGUMENT)
            (void)va_arg(arguments, double);
        else
            (void)va_arg(arguments, long double);
        /* NOLINTEND(bugprone-branch-clone) */
    }
    va_end(arguments);
}

static void announce(const conversion *found, const intptr_t *values)
{
    void *pointer = (void *)values[found->value_argument];
    if (found->letter == 'n') {
        twc_before_write(pointer, found->integer_size);
    } else if (pointer) {
        intptr_t precision = found->precision_argument == NO_ARGUMENT
                                 ? found->precision
                                 : values[found->precision_argument];
        bool is_wide = found->letter == 'S' || found->integer_size > sizeof(int);
        twc_before_search(pointer, is_wide ? sizeof(wchar_t) : 1,
                          precision < 0 ? SIZE_MAX : (size_t)precision, '\0');
    }
}

/* Most formats have no %n, and this tells so without parsing them. */
static bool may_count(const char *format)
{
    for (const char *at = format; (at = strchr(at, '%'));) {
        at++;
        if (at[strspn(at, "hlLqjzZt$0123456789-+ #'I*.")] == 'n')
            return true;
    }
    return false;
}

void twc_before_formatting(const void *format, size_t width, va_list arguments)
{
    if (!twc_is_instrumented() || (width == 1 && !twc_watches_reads() && !may_count(format)))
        return;
    twc_before_search(format, width, SIZE_MAX, '\0');
    cursor start = {.at = format, .width = width};
    uint8_t types[MOST_ARGUMENTS] = {INT_ARGUMENT};
    int count = learn_types(start, types);
    if (count > MOST_ARGUMENTS)
        twc_irreversible(twc_call_site(), "formats more than 256 arguments");
    if (count == 0 || count > MOST_ARGUMENTS)
        return;
    intptr_t values[MOST_ARGUMENTS] = {0};
    fetch(arguments, types, count, values);
    for (conversion found; next_conversion(&start, &found);)
        if (is_one_of(found.letter, "sSn") && found.value_argument != NO_ARGUMENT)
            announce(&found, values);
}

/* libc allocates for wide fields and long floating-point numbers. */
static int format_once(void *buffer, size_t count, const void *format, size_t width,
                       va_list original)
{
    va_list arguments;
    va_copy(arguments, original);
    bool was_busy = twc_begin_busy();
    int length = width == 1 ? vsnprintf(buffer, count, format, arguments)
                            : vswprintf(buffer, count, format, arguments);
    twc_end_busy(was_busy);
    va_end(arguments);
    return length;
}

int twc_format(const char **text, const char *format, va_list arguments)
{
    twc_before_formatting(format, 1, arguments);
    for (size_t size = USUAL_LENGTH;;) {
        char *buffer = twc_scratch(size);
        *text = buffer;
        int length = format_once(buffer, size, format, 1, arguments);
        if (length < 0 || (size_t)length < size)
            return length;
        size = (size_t)length + 1;
    }
}

/* vswprintf does not say how much room it needs. */
int twc_format_wide(const wchar_t **text, const wchar_t *format, va_list arguments)
{
    twc_before_formatting(format, sizeof *format, arguments);
    int old_errno = errno;
    for (size_t count = USUAL_LENGTH; count <= INT32_MAX; count *= 2) {
        wchar_t *buffer = twc_scratch(count * sizeof *buffer);
        *text = buffer;
        errno = old_errno == EILSEQ ? 0 : old_errno;
        int length = format_once(buffer, count, format, sizeof *format, arguments);
        if (length >= 0 || errno == EILSEQ)
            return length;
    }
    return -1;
}
