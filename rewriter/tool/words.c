/* Word lists on GLib's arrays and shell quoting. */
#include "words.h"

#include "report.h"

#include <stdbool.h>
#include <string.h>

GPtrArray *new_words(void)
{
    return g_ptr_array_new_null_terminated(1, g_free, true);
}

char **words_of(const GPtrArray *list)
{
    return (char **)list->pdata;
}

void add_word(GPtrArray *list, const char *word)
{
    g_ptr_array_add(list, g_strdup(word));
}

void add_words(GPtrArray *list, ...)
{
    va_list words;
    va_start(words, list);
    for (const char *word; (word = va_arg(words, const char *));)
        add_word(list, word);
    va_end(words);
}

void add_all_words(GPtrArray *list, const char *const *words)
{
    for (; *words; words++)
        add_word(list, *words);
}

void add_formatted(GPtrArray *list, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    g_ptr_array_add(list, g_strdup_vprintf(format, values));
    va_end(values);
}

GStrv split_words(const char *text, const char *origin)
{
    GStrv words = NULL;
    g_autoptr(GError) error = NULL;
    if (g_shell_parse_argv(text, NULL, &words, &error))
        return words;
    if (error->code != G_SHELL_ERROR_EMPTY_STRING)
        fatal("%s has an unfinished quotation", origin);
    return g_new0(char *, 1);
}

char *quote_word(const char *word)
{
    static const char plain[] = G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-_+=/.,:@%";
    return *word && word[strspn(word, plain)] == '\0' ? g_strdup(word) : g_shell_quote(word);
}

char *join_words(char *const *words)
{
    g_autoptr(GPtrArray) quoted = new_words();
    for (; *words; words++)
        g_ptr_array_add(quoted, quote_word(*words));
    return g_strjoinv(" ", words_of(quoted));
}

const char *after_prefix(const char *word, const char *prefix)
{
    return g_str_has_prefix(word, prefix) ? word + strlen(prefix) : NULL;
}
