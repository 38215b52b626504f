/* The table of C library functions, which the runtime shares. A name may have two rows. */
#include "analysis/library.h"

#include "source/tokens.h"

#include <string.h>

static library_function rows[] = {
#define TWC_HARMLESS(name) {#name, WRAP_NEVER, NULL, NULL},
#define TWC_READER(name) {#name, WRAP_WATCHED, NULL, NULL},
#define TWC_WRITER(name) {#name, WRAP_CLONES, NULL, NULL},
#define TWC_REPLACED(name) {#name, WRAP_ALWAYS, NULL, NULL},
#define TWC_HAZARD(name, why, remedy) {#name, WRAP_NEVER, why, remedy},
#include "twcc_libc.def"
};

static const char output_functions[] =
    " printf fprintf dprintf puts fputs putchar putc fputc fwrite fflush perror fputs_unlocked"
    " putchar_unlocked putc_unlocked fputc_unlocked fwrite_unlocked fflush_unlocked __printf_chk"
    " __fprintf_chk ";

static const char filling_functions[] =
    " memcpy memmove mempcpy memset bzero strcpy stpcpy strncpy strcat strncat sprintf snprintf"
    " __memcpy_chk __memmove_chk __memset_chk __strcpy_chk __strncpy_chk __sprintf_chk"
    " __snprintf_chk frexp frexpf modf modff sincos sincosf ";

static GHashTable *index_rows(void)
{
    GHashTable *by_name = g_hash_table_new(g_str_hash, g_str_equal);
    for (library_function *row = rows; row < rows + G_N_ELEMENTS(rows); row++) {
        const library_function *earlier = g_hash_table_lookup(by_name, row->name);
        if (earlier)
            row->wraps = MAX(row->wraps, earlier->wraps);
        if (earlier && earlier->hazard) {
            row->hazard = earlier->hazard;
            row->remedy = earlier->remedy;
        }
        g_hash_table_insert(by_name, (void *)row->name, row);
    }
    return by_name;
}

const library_function *find_library_function(const char *name)
{
    static const char builtin[] = "__builtin_";
    static GHashTable *by_name;
    if (!by_name)
        by_name = index_rows();
    const library_function *row = g_hash_table_lookup(by_name, name);
    if (!row && g_str_has_prefix(name, builtin))
        row = g_hash_table_lookup(by_name, name + strlen(builtin));
    return row;
}

bool only_prints(const library_function *function)
{
    return is_one_of(function->name, output_functions);
}

bool fills_first_argument(const library_function *function)
{
    return is_one_of(function->name, filling_functions);
}
