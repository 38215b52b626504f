/* Messages from twcc itself, in the form that compilers use. */
#ifndef TWCC_TOOL_REPORT_H
#define TWCC_TOOL_REPORT_H

#include <stdbool.h>
#include <stdio.h>

__attribute__((format(printf, 1, 2))) void note(const char *format, ...);
__attribute__((format(printf, 1, 2))) void report_error(const char *format, ...);
/* Reports an error and exits with status 1. */
__attribute__((format(printf, 1, 2))) _Noreturn void fatal(const char *format, ...);

bool stream_takes_colour(FILE *stream);

/* Flushes stdout, so that a full disk or a closed pipe is an error. */
void finish_stdout(void);

#endif
