/* The steps around the user's own command: checking and rewriting a source, checking a program. */
#ifndef TWCC_DRIVER_SOURCE_H
#define TWCC_DRIVER_SOURCE_H

#include "invocation.h"

/* False for a file that cannot be read. */
bool is_generated_file(const char *path);

/* Saves an input that can be read only once, and recognises twcc's own output. */
void inspect_source(argument *source);

/* Compiles the source as the user wrote it, for the sake of its diagnostics and its dependency
 * file. Returns the exit status. */
int check_source(const invocation *call, const argument *source);

/* Sets source->rewritten to a scratch file. Returns the exit status. */
int rewrite_source(const invocation *call, argument *source, rewrite_form form);

/* Gives the warnings that only the linked program shows. If they are errors, it is deleted.
 * Returns the exit status. */
int check_program(const invocation *call);

/* Adds the flags that every compilation of a model's own text gets. */
void add_model_flags(GPtrArray *command, bool keeps_annotations);

/* The path with another suffix in place of its own. The string lasts as long as the process. */
const char *with_suffix(const char *path, const char *suffix);
const char *base_name(const char *path);

#endif
