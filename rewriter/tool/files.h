/* Scratch files that go away with the process, and outputs that appear whole or not at all. */
#ifndef TWCC_TOOL_FILES_H
#define TWCC_TOOL_FILES_H

#include <stdbool.h>
#include <stddef.h>

/* A path with this last part, in a new folder that is removed at exit. The string lasts as long as
 * the process. */
const char *scratch_path(const char *name);
void remove_scratch(void);

/* "-" is stdout. A failure is fatal, and leaves a regular file as it was. */
void write_file(const char *path, const char *text, size_t size);
void copy_file(const char *from, const char *to);

bool is_same_file(const char *one, const char *other);

#endif
