/* Splits a compiler's -E output into tokens and directives, following its line markers. */
#include "source/tokens.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    token_list *list;
    GArray *tokens, *directives, *open_brackets;
    GString *scratch, *pragmas;
    const char *file;
    int line, indent;
    int depth;                /* of #include */
    int library_depth;        /* at which the outermost open system header was entered, or 0 */
    const char *last_include; /* the directive that the next header entered belongs to */
} scanner;

bool is_one_of(const char *word, const char *list)
{
    size_t length = strlen(word);
    for (const char *at = list; length > 0 && (at = strstr(at, word)); at++)
        if (at[-1] == ' ' && at[length] == ' ')
            return true;
    return false;
}

static bool is_word_byte(char byte)
{
    return g_ascii_isalnum(byte) || byte == '_' || byte == '$' || byte == '\\' || (byte & 0x80);
}

static const char *skip_quoted(const char *text)
{
    char quote = *text++;
    for (; *text && *text != quote && *text != '\n'; text++)
        if (*text == '\\' && text[1])
            text++;
    return text + (*text == quote);
}

/* R"mark(...)mark", which gcc takes in GNU C. */
static const char *skip_raw_string(const char *quote)
{
    g_autofree char *closing = g_strdup_printf(")%.*s\"", (int)strcspn(quote + 1, "("), quote + 1);
    const char *end = strstr(quote, closing);
    return end ? end + strlen(closing) : skip_quoted(quote);
}

static const char *skip_word(const char *text)
{
    const char *end = text;
    while (is_word_byte(*end))
        end++;
    if ((*end != '"' && *end != '\'') || end - text > 3)
        return end;
    g_autofree char *prefix = g_strndup(text, (gsize)(end - text));
    if (*end == '"' && is_one_of(prefix, " R LR uR UR u8R "))
        return skip_raw_string(end);
    return is_one_of(prefix, " L u U u8 ") ? skip_quoted(end) : end;
}

static const char *skip_number(const char *text)
{
    for (text++;; text++) {
        bool is_sign = (*text == '+' || *text == '-') && strchr("eEpP", text[-1]);
        bool is_separator = *text == '\'' && g_ascii_isxdigit(text[1]);
        if (!is_word_byte(*text) && *text != '.' && !is_sign && !is_separator)
            return text;
    }
}

static bool starts_number(const char *text)
{
    return g_ascii_isdigit(text[0]) || (text[0] == '.' && g_ascii_isdigit(text[1]));
}

const char *skip_token(const char *text)
{
    static const char *const long_punctuators[] = {
        "<<=", ">>=", "...", "->", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&",
        "||",  "+=",  "-=",  "*=", "/=", "%=", "&=", "|=", "^=", "<:", ":>", "<%", "%>"};
    if (starts_number(text))
        return skip_number(text);
    if (is_word_byte(*text))
        return skip_word(text);
    if (*text == '"' || *text == '\'')
        return skip_quoted(text);
    for (size_t i = 0; i < G_N_ELEMENTS(long_punctuators); i++)
        if (*text == *long_punctuators[i] && g_str_has_prefix(text, long_punctuators[i]))
            return text + strlen(long_punctuators[i]);
    return text + 1;
}

static const char *intern(scanner *scan, const char *start, const char *end)
{
    g_string_truncate(scan->scratch, 0);
    g_string_append_len(scan->scratch, start, end - start);
    return g_string_chunk_insert_const(scan->list->strings, scan->scratch->str);
}

static void enter_header(scanner *scan, c_directive *marker, bool is_system)
{
    scan->depth++;
    if (is_system && !scan->library_depth) {
        scan->library_depth = scan->depth;
        marker->opens_library = true;
        marker->name = scan->last_include;
        marker->file = scan->file;
    }
    scan->last_include = NULL;
}

/* # LINE "FILE" FLAGS, where flag 1 enters a header, 2 leaves one, and 3 means a system header. */
static void follow_marker(scanner *scan, c_directive *marker, const char *text)
{
    char *rest;
    scan->line = (int)strtol(text, &rest, 10) - 1;
    const char *name = strchr(rest, '"');
    if (!name)
        return;
    const char *flags = skip_quoted(name);
    scan->file = intern(scan, name + 1, flags - 1);
    if (strchr(flags, '1'))
        enter_header(scan, marker, strchr(flags, '3') && scan->file[0] != '<');
    else if (strchr(flags, '2') && scan->depth-- == scan->library_depth)
        scan->library_depth = 0;
}

static const char *scan_directive(scanner *scan, const char *start)
{
    const char *end = start + strcspn(start, "\n");
    c_directive directive = {.kind = DIRECTIVE_OTHER,
                             .text = intern(scan, start, end),
                             .file = scan->file,
                             .offset = (unsigned)(start - scan->list->text),
                             .length = (unsigned)(end - start),
                             .line = scan->line,
                             .includer = scan->file,
                             .next_token = (int)scan->tokens->len,
                             .in_library = scan->library_depth > 0};
    const char *word = directive.text + 1 + strspn(directive.text + 1, " ");
    if (g_ascii_isdigit(*word) || g_str_has_prefix(word, "line ")) {
        directive.kind = DIRECTIVE_MARKER;
        follow_marker(scan, &directive, word + strspn(word, "line"));
    } else if (g_str_has_prefix(word, "define ") || g_str_has_prefix(word, "undef ")) {
        directive.kind = *word == 'd' ? DIRECTIVE_DEFINE : DIRECTIVE_UNDEF;
        const char *name = strchr(word, ' ') + 1;
        directive.name = intern(scan, name, skip_token(name));
    } else if (g_str_has_prefix(word, "include") || g_str_has_prefix(word, "import")) {
        directive.kind = DIRECTIVE_INCLUDE;
        scan->last_include = directive.text;
    } else {
        g_string_append_printf(scan->pragmas, "%s\n", directive.text);
    }
    g_array_append_val(scan->directives, directive);
    return end;
}

static void pair_bracket(scanner *scan, c_token *token)
{
    GArray *open = scan->open_brackets;
    int index = (int)scan->tokens->len;
    if (strchr("([{", token->text[0])) {
        g_array_append_val(open, index);
    } else if (strchr(")]}", token->text[0]) && open->len > 0) {
        token->partner = g_array_index(open, int, open->len - 1);
        g_array_index(scan->tokens, c_token, token->partner).partner = index;
        g_array_set_size(open, open->len - 1);
    }
}

static const char *without_digraph(const char *text)
{
    static const char *const spellings[][2] = {{"<:", "["}, {":>", "]"}, {"<%", "{"}, {"%>", "}"}};
    for (size_t i = 0; text[1] && i < G_N_ELEMENTS(spellings); i++)
        if (g_str_equal(text, spellings[i][0]))
            return spellings[i][1];
    return text;
}

static const char *scan_token(scanner *scan, const char *start, bool spaced)
{
    const char *end = skip_token(start);
    c_token token = {.text = intern(scan, start, end),
                     .file = scan->file,
                     .offset = (unsigned)(start - scan->list->text),
                     .length = (unsigned)(end - start),
                     .line = scan->line,
                     .indent = scan->indent,
                     .spaced = spaced,
                     .in_library = scan->library_depth > 0};
    if (starts_number(start)) {
        token.kind = TOKEN_NUMBER;
    } else if (end[-1] == '"' || end[-1] == '\'') {
        token.kind = TOKEN_QUOTED;
    } else if (!is_word_byte(*start)) {
        token.kind = TOKEN_PUNCTUATOR;
        token.text = without_digraph(token.text);
        pair_bracket(scan, &token);
    }
    if (scan->pragmas->len > 0) {
        token.pragmas = g_string_chunk_insert(scan->list->strings, scan->pragmas->str);
        g_string_truncate(scan->pragmas, 0);
    }
    scan->last_include = NULL;
    g_array_append_val(scan->tokens, token);
    return end;
}

/* Comments are there only if the user asked the preprocessor to keep them. */
static const char *skip_comment(scanner *scan, const char *text)
{
    if (text[1] == '/')
        return text + strcspn(text, "\n");
    for (text += 2; *text && !g_str_has_prefix(text, "*/"); text++)
        scan->line += *text == '\n';
    return *text ? text + 2 : text;
}

static void scan_text(scanner *scan)
{
    const char *text = scan->list->text;
    bool starts_line = true, spaced = false;
    for (const char *at = text; at < text + scan->list->size;) {
        if (*at == '\n') {
            scan->line++;
            scan->indent = (int)strspn(++at, " \t");
            starts_line = spaced = true;
        } else if (!*at || g_ascii_isspace(*at)) {
            at++;
            spaced = true;
        } else if (*at == '/' && (at[1] == '*' || at[1] == '/')) {
            at = skip_comment(scan, at);
            spaced = true;
        } else if (*at == '#' && starts_line) {
            at = scan_directive(scan, at);
        } else {
            at = scan_token(scan, at, spaced);
            starts_line = spaced = false;
        }
    }
}

void tokenise(token_list *list, char *text, size_t size)
{
    *list = (token_list){.size = size, .strings = g_string_chunk_new(1 << 16)};
    list->text = text;
    scanner scan = {.list = list,
                    .tokens = g_array_new(FALSE, FALSE, sizeof(c_token)),
                    .directives = g_array_new(FALSE, FALSE, sizeof(c_directive)),
                    .open_brackets = g_array_new(FALSE, FALSE, sizeof(int)),
                    .scratch = g_string_new(NULL),
                    .pragmas = g_string_new(NULL),
                    .file = "<input>",
                    .line = 1};
    scan_text(&scan);
    list->count = (int)scan.tokens->len;
    list->directive_count = (int)scan.directives->len;
    c_token end = {.text = "", .file = scan.file, .offset = (unsigned)size, .kind = TOKEN_END};
    g_array_append_val(scan.tokens, end);
    list->tokens = (c_token *)g_array_free(scan.tokens, FALSE);
    list->directives = (c_directive *)g_array_free(scan.directives, FALSE);
    g_array_unref(scan.open_brackets);
    g_string_free(scan.scratch, TRUE);
    g_string_free(scan.pragmas, TRUE);
}

void free_tokens(token_list *list)
{
    g_free(list->text);
    g_free(list->tokens);
    g_free(list->directives);
    g_string_chunk_free(list->strings);
}

int token_at(const token_list *list, unsigned offset)
{
    int low = 0, high = list->count;
    while (high - low > 1) {
        int middle = low + (high - low) / 2;
        if (list->tokens[middle].offset <= offset)
            low = middle;
        else
            high = middle;
    }
    return low;
}

const c_directive *find_macro(const token_list *list, const char *name)
{
    for (int i = 0; i < list->directive_count; i++)
        if (list->directives[i].kind == DIRECTIVE_DEFINE &&
            g_str_equal(list->directives[i].name, name))
            return &list->directives[i];
    return NULL;
}
