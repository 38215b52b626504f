#include "kernel/error.h"

#include <stdarg.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define ERASE_LINE "\r\033[K"

bool twc_muted;

static atomic_bool status_shown;

void twc_show_status(const char *text)
{
    if (atomic_exchange(&status_shown, *text != '\0') || *text)
        fprintf(stderr, ERASE_LINE "%s", text);
}

static void say(const char *level, const char *format, va_list arguments)
{
    if (twc_muted)
        return;
    char text[4096];
    vsnprintf(text, sizeof text, format, arguments);
    twc_show_status("");
    fflush(stdout);
    fprintf(stderr, "twcc: %s: %s\n", level, text);
}

void twc_say(const char *level, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(level, format, arguments);
    va_end(arguments);
}

void twc_die(int status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say("error", format, arguments);
    va_end(arguments);
    if (twc_muted)
        sleep(1); /* a launcher would kill the other process before it has spoken */
    /* Not exit: other threads may be running, and the model's exit handlers would race with them.
     */
    fflush(NULL);
    _Exit(status);
}

void *twc_allocate(size_t count, size_t size)
{
    enum { LINE = 128 }; /* processors fetch lines in pairs */
    size_t bytes = 0;
    void *memory = NULL;
    if (!__builtin_mul_overflow(count, size, &bytes) && bytes < SIZE_MAX - LINE)
        memory = aligned_alloc(LINE, (bytes + LINE) / LINE * LINE);
    if (!memory)
        twc_die(TWC_EXIT_FAILURE, "out of memory");
    return memset(memory, 0, bytes);
}

void *twc_reserve(void *items, size_t *capacity, size_t needed, size_t item_size)
{
    if (needed <= *capacity)
        return items;
    *capacity = needed < 16 ? 16 : needed + needed / 2;
    items = reallocarray(items, *capacity, item_size);
    if (!items)
        twc_die(TWC_EXIT_FAILURE, "out of memory");
    return items;
}
