/* The back-end compiler, and the flags that lead it to twcc's headers and runtime. */
#ifndef TWCC_DRIVER_TOOLCHAIN_H
#define TWCC_DRIVER_TOOLCHAIN_H

#include "invocation.h"

/* "include" or "lib". The string lasts as long as the process. */
const char *installed_folder(const char *name);

/* A new word list that holds the back-end compiler's command. */
GPtrArray *new_compiler_command(const invocation *call);
/* Returns the exit status. Either path may be null, for twcc's own stream. */
int run_compiler(const invocation *call, const GPtrArray *command, const char *input,
                 const char *errors);

/* `option` is -I or -isystem. */
void add_include_folder(GPtrArray *command, const char *option);
/* Goes after the user's options, which it overrides. */
void add_exact_arithmetic(GPtrArray *command, const invocation *call);
void add_runtime_libraries(GPtrArray *command, const invocation *call);

#endif
