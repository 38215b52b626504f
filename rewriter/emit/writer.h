/* Collects the output, keeping each of the user's tokens on the line that it came from. */
#ifndef TWCC_EMIT_WRITER_H
#define TWCC_EMIT_WRITER_H

#include "source/tree.h"

typedef enum {
    LAYOUT_EXACT, /* line markers keep every token on its own line number */
    LAYOUT_FREE,  /* lines break where the source's do, and where code is added */
    LAYOUT_FLAT   /* lines break only where asked */
} layout;

typedef struct {
    const ast_unit *unit;
    GString *text;
    layout layout;
    bool for_reader;
    const char *file; /* and line that the compiler believes it is reading */
    int line;
    int led; /* the token whose leading space has been written already, or -1 */
} writer;

writer new_writer(const ast_unit *unit);

void write_text(writer *out, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* The space or line break before a token, so that added text can go between that and the token. */
void write_lead(writer *out, int token);
/* The token's lead, and then the text in its place. */
void write_as(writer *out, int token, const char *text);
void write_token(writer *out, int token);

/* Starts a line for an added statement. In the exact layout it stays on the current line. */
void write_break(writer *out, int indent);
/* Ends the current line, if it has anything on it, and forgets the line number. */
void end_line(writer *out);
/* These attribute what follows to a line, or to a token's. */
void write_line_number(writer *out, const char *file, int line);
void write_position(writer *out, int token);

/* The text as the inside of a C string literal. */
const char *escaped(const ast_unit *unit, const char *text);

#endif
