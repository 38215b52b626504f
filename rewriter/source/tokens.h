/* Preprocessed C as tokens that know where in the user's files they came from. Output is made by
 * copying tokens, so whatever the rewriter does not understand passes through untouched. */
#ifndef TWCC_SOURCE_TOKENS_H
#define TWCC_SOURCE_TOKENS_H

#include <glib.h>
#include <stdbool.h>

typedef enum { TOKEN_WORD, TOKEN_NUMBER, TOKEN_QUOTED, TOKEN_PUNCTUATOR, TOKEN_END } token_kind;

typedef struct {
    const char *text;         /* interned */
    const char *file;         /* as a line marker spells it, without the quotes */
    const char *replacement;  /* printed in place of the text, in every variant */
    const char *plain_suffix; /* printed after it in plain code only */
    const char *pragmas;      /* the #pragma lines just before it, or null */
    struct ast_symbol *symbol;
    unsigned offset, length;
    int line, indent; /* the indent is that of its line */
    int partner;      /* of a bracket */
    token_kind kind;
    bool spaced;
    bool in_library; /* in a system header */
    bool moved;      /* left out where it stands */
} c_token;

typedef enum {
    DIRECTIVE_MARKER,
    DIRECTIVE_DEFINE,
    DIRECTIVE_UNDEF,
    DIRECTIVE_INCLUDE,
    DIRECTIVE_OTHER
} directive_kind;

typedef struct {
    directive_kind kind;
    const char *text;
    const char *name; /* of the macro; where a library opens, the #include line if there is one */
    const char *file;
    unsigned offset, length;
    int line; /* where a library opens, that of the #include in `includer` */
    const char *includer;
    int next_token;
    bool in_library;
    bool opens_library; /* a marker that leads from the user's code into a system header */
} c_directive;

typedef struct {
    char *text;
    size_t size;
    c_token *tokens; /* followed by a TOKEN_END */
    int count;
    c_directive *directives;
    int directive_count;
    GStringChunk *strings;
} token_list;

/* Takes the text, which ends with a null byte. */
void tokenise(token_list *list, char *text, size_t size);
void free_tokens(token_list *list);

/* The end of the token that starts at `text`. */
const char *skip_token(const char *text);

/* The last token that starts at or before the offset. */
int token_at(const token_list *list, unsigned offset);

static inline bool token_is(const token_list *list, int index, const char *text)
{
    return index >= 0 && index < list->count && g_str_equal(list->tokens[index].text, text);
}

/* The next token, stepping over a whole bracketed group if one opens here. */
static inline int token_after_group(const token_list *list, int index)
{
    return MAX(index, list->tokens[index].partner) + 1;
}

/* The first #define of the name, or null. */
const c_directive *find_macro(const token_list *list, const char *name);

/* Whether the word is in the list, which has a space before and after each word. */
bool is_one_of(const char *word, const char *list);

#endif
