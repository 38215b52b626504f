/* Lists of words, such as commands, and their spelling for a shell. */
#ifndef TWCC_TOOL_WORDS_H
#define TWCC_TOOL_WORDS_H

#include <glib.h>

/* A null-terminated array that owns copies of its words. */
GPtrArray *new_words(void);
char **words_of(const GPtrArray *list);
void add_word(GPtrArray *list, const char *word);
G_GNUC_NULL_TERMINATED void add_words(GPtrArray *list, ...);
void add_all_words(GPtrArray *list, const char *const *words);
G_GNUC_PRINTF(2, 3) void add_formatted(GPtrArray *list, const char *format, ...);

/* Splits at white space, with a shell's quotes and backslashes. Bad quoting is a fatal error that
 * names `origin`. */
GStrv split_words(const char *text, const char *origin);
/* The inverses of split_words. They quote only what needs it. */
char *quote_word(const char *word);
char *join_words(char *const *words);

/* The rest of the word, or null if it starts otherwise. */
const char *after_prefix(const char *word, const char *prefix);

#endif
