/* Puts back into model.tw.c what preprocessing took from the user's code: comments, and NULL. */
#ifndef TWCC_EMIT_COMMENTS_H
#define TWCC_EMIT_COMMENTS_H

#include "emit/writer.h"

/* Remembers how far each file's comments have been written. */
GHashTable *new_comment_table(void);
/* Writes the named file's comments that start before the line. */
void write_comments(writer *out, GHashTable *table, const char *name, int line);

void restore_null(const ast_unit *unit);

#endif
