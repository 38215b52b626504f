/* Child processes, one at a time and without a shell. A signal that ends twcc first ends the child
 * and removes the scratch files. */
#ifndef TWCC_TOOL_PROCESS_H
#define TWCC_TOOL_PROCESS_H

#include <stdbool.h>

/* Each path may be null, which leaves that stream as twcc's own. */
typedef struct {
    const char *input, *output, *errors;
    double time_limit; /* seconds, or 0. With a limit, the child's own children are ended too */
    void (*while_waiting)(void *context); /* optional; called a few times a second */
    void *context;
} process_setup;

typedef struct {
    int status; /* as a shell gives it: 128 + signal if one ended the child */
    int signal;
    bool timed_out;
} process_result;

/* It is a fatal error if the program cannot be started. */
process_result run_program(char *const *command, const process_setup *setup);

/* Calls the function in a copy of this process, and takes its result as the exit status. */
process_result run_forked(int (*function)(const void *context), const void *context);

/* Call once, before any scratch file is made. */
void catch_ending_signals(void);

#endif
