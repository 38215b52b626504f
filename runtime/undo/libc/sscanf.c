/* sscanf. The format says how much each conversion writes, except for strings, whose length depends
 * on the input. Those are scanned into scratch memory and copied out. */
#include "undo/buffer.h"
#include "undo/libc/wrappers.h"

enum { MOST_TARGETS = 64 };

typedef struct {
    size_t size; /* of the object, or of a string's characters; 0 if the argument is unused */
    bool is_string;
    void *pointer;
} target;

typedef struct {
    target target[MOST_TARGETS];
    size_t count;
    size_t next; /* the argument of the next conversion that names none */
} scan;

static size_t read_number(const char **format)
{
    size_t number = 0;
    for (; **format >= '0' && **format <= '9'; ++*format)
        number = number * 10 + (size_t)(**format - '0');
    return number;
}

static size_t object_size(char letter, const char *length, size_t length_size)
{
    bool is_long = length_size > 0 && *length != 'h';
    if (strchr("aAeEfFgG", letter)) {
        bool is_extended = is_long && (length_size > 1 || *length == 'L' || *length == 'q');
        return is_extended ? sizeof(long double) : is_long ? sizeof(double) : sizeof(float);
    }
    if (strchr("cs[CS", letter))
        return is_long || letter == 'C' || letter == 'S' ? sizeof(wchar_t) : 1;
    return is_long || letter == 'p' ? sizeof(long) : sizeof(int) >> length_size;
}

static const char *skip_set(const char *format)
{
    format += *format == '^';
    format += *format == ']';
    return strchrnul(format, ']');
}

/* Starts after the '%'. Returns where the conversion ends, or null for one beyond this wrapper. */
static const char *add_conversion(scan *call, const char *format)
{
    const char *start = format;
    size_t position = read_number(&format);
    if (*format++ != '$') {
        format = start;
        position = 0;
    }
    size_t flags = strspn(format, "*'I");
    bool is_assigned = !memchr(format, '*', flags);
    format += flags;
    size_t width = read_number(&format);
    const char *length = format;
    size_t length_size = strspn(length, "hlLqjzt");
    format += length_size;
    char letter = *format;
    if (letter == '\0')
        return format;
    format = letter == '[' ? skip_set(format + 1) : format + 1;
    if (letter == '%' || !is_assigned)
        return format;
    size_t index = position ? position - 1 : call->next++;
    if (index >= MOST_TARGETS || length_size > 2 || !strchr("diouxXbnpaAeEfFgGcs[CS", letter))
        return NULL;
    size_t size = object_size(letter, length, length_size);
    call->target[index] = (target){.size = strchr("cC", letter) && width ? size * width : size,
                                   .is_string = strchr("s[S", letter) != NULL};
    if (index >= call->count)
        call->count = index + 1;
    return format;
}

static bool parse(scan *call, const char *format)
{
    while ((format = strchr(format, '%'))) {
        format = add_conversion(call, format + 1);
        if (!format)
            return false;
    }
    return true;
}

/* A string that is matched has at least one character, so one left empty was not assigned. */
static void choose_destinations(const scan *call, size_t input_length, void **destinations)
{
    size_t room = (input_length + 1) * sizeof(wchar_t);
    size_t strings = 0;
    for (size_t i = 0; i < call->count; i++)
        strings += call->target[i].is_string;
    char *scratch = twc_scratch(strings * room);
    for (size_t i = 0; i < call->count; i++) {
        const target *wanted = &call->target[i];
        if (wanted->is_string) {
            destinations[i] = memset(scratch, 0, sizeof(wchar_t));
            scratch += room;
        } else {
            twc_before_write(wanted->pointer, wanted->pointer ? wanted->size : 0);
            destinations[i] = wanted->pointer;
        }
    }
}

static void copy_strings(const scan *call, void *const *scanned)
{
    for (size_t i = 0; i < call->count; i++) {
        const target *wanted = &call->target[i];
        if (!wanted->is_string)
            continue;
        size_t length = wanted->size == 1 ? strlen(scanned[i]) : wcslen(scanned[i]);
        size_t size = length ? (length + 1) * wanted->size : 0;
        twc_before_write(wanted->pointer, size);
        if (size > 0)
            memcpy(wanted->pointer, scanned[i], size);
    }
}

#define FOUR(p) (p)[0], (p)[1], (p)[2], (p)[3]
#define SIXTEEN(p) FOUR(p), FOUR((p) + 4), FOUR((p) + 8), FOUR((p) + 12)

int twc_libc_vsscanf(const char *input, const char *format, va_list arguments)
{
    if (!twc_is_instrumented())
        return vsscanf(input, format, arguments);
    size_t input_length = twc_libc_strlen(input);
    twc_before_string_read(format);
    scan call = {0};
    if (!parse(&call, format)) {
        if (twc_is_speculating())
            twc_irreversible(twc_call_site(), "scans with %m, or into more than 64 arguments");
        return vsscanf(input, format, arguments);
    }
    for (size_t i = 0; i < call.count; i++)
        call.target[i].pointer = va_arg(arguments, void *);
    void *to[MOST_TARGETS] = {0};
    choose_destinations(&call, input_length, to);
    /* C cannot build a va_list, but arguments beyond the format's are ignored. */
    bool was_busy = twc_begin_busy();
    int matched =
        sscanf(input, format, SIXTEEN(to), SIXTEEN(to + 16), SIXTEEN(to + 32), SIXTEEN(to + 48));
    twc_end_busy(was_busy);
    copy_strings(&call, to);
    return matched;
}

int twc_libc_sscanf(const char *input, const char *format, ...)
{
    TWC_FORWARD_ARGUMENTS(format, twc_libc_vsscanf(input, format, arguments));
}

TWC_SAME_WRAPPER(__isoc99_sscanf, sscanf);
TWC_SAME_WRAPPER(__isoc23_sscanf, sscanf);
TWC_SAME_WRAPPER(__isoc99_vsscanf, vsscanf);
TWC_SAME_WRAPPER(__isoc23_vsscanf, vsscanf);
