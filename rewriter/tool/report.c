/* Each message is one write, so that those of a parallel build do not mix. */
#include "report.h"

#include <errno.h>
#include <glib.h>
#include <stdlib.h>
#include <unistd.h>

static void print_message(const char *severity, const char *format, va_list values)
{
    g_autofree char *message = g_strdup_vprintf(format, values);
    fprintf(stderr, "twcc: %s%s\n", severity, message);
}

void note(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    print_message("", format, values);
    va_end(values);
}

void report_error(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    print_message("error: ", format, values);
    va_end(values);
}

void fatal(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    print_message("error: ", format, values);
    va_end(values);
    exit(EXIT_FAILURE);
}

bool stream_takes_colour(FILE *stream)
{
    const char *terminal = g_getenv("TERM"), *refusal = g_getenv("NO_COLOR");
    return isatty(fileno(stream)) && terminal && !g_str_equal(terminal, "dumb") &&
           !(refusal && *refusal);
}

void finish_stdout(void)
{
    if (fflush(stdout) != 0 || ferror(stdout))
        fatal("cannot write to standard output: %s", g_strerror(errno));
}
