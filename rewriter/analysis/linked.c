/* Reads the notes that analysis/warnings.h describes from a linked program, and prints the warnings
 * that a handler turns out to reach. */
#include "analysis/warnings.h"
#include "source/diagnostic.h"

#include <fcntl.h>
#include <gelf.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { WARNING_FIELDS = 9 };

/* A model.tw.c leaves no notes, and a shared library keeps its own. But their clones show among
 * the symbols: the linker gives a weak reference a type only if it finds the definition. */
static void note_clones(Elf *elf, const GElf_Shdr *header, Elf_Data *symbols, GString *notes)
{
    static const char suffix[] = "__logged";
    GElf_Sym symbol;
    for (int i = 0; gelf_getsym(symbols, i, &symbol); i++) {
        const char *name = elf_strptr(elf, header->sh_link, symbol.st_name);
        if (name && GELF_ST_TYPE(symbol.st_info) == STT_FUNC &&
            GELF_ST_BIND(symbol.st_info) != STB_LOCAL && g_str_has_suffix(name, suffix))
            g_string_append_printf(notes, "D\t%.*s\n", (int)(strlen(name) - strlen(suffix)), name);
    }
}

static void collect_notes(Elf *elf, GString *notes)
{
    size_t names;
    if (!elf || elf_getshdrstrndx(elf, &names) != 0)
        return;
    for (Elf_Scn *section = NULL; (section = elf_nextscn(elf, section));) {
        GElf_Shdr header;
        const char *name =
            gelf_getshdr(section, &header) ? elf_strptr(elf, names, header.sh_name) : NULL;
        Elf_Data *data = name ? elf_getdata(section, NULL) : NULL;
        if (!data || !data->d_buf)
            continue;
        if (g_str_equal(name, LINK_NOTES_SECTION))
            g_string_append_len(notes, data->d_buf, (gssize)data->d_size);
        else if (header.sh_type == SHT_DYNSYM || header.sh_type == SHT_SYMTAB)
            note_clones(elf, &header, data, notes);
    }
}

static char *read_notes(const char *path)
{
    int file = g_file_test(path, G_FILE_TEST_IS_REGULAR) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (file < 0)
        return NULL;
    elf_version(EV_CURRENT);
    Elf *elf = elf_begin(file, ELF_C_READ_MMAP, NULL);
    GString *notes = g_string_new(NULL);
    collect_notes(elf, notes);
    elf_end(elf);
    close(file);
    return g_string_free(notes, FALSE);
}

static GPtrArray *split_records(char *notes)
{
    GPtrArray *records = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
    char *rest = NULL;
    for (char *line = strtok_r(notes, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        char **fields = g_strsplit(line, "\t", -1);
        for (char **field = fields; *field; field++) {
            g_autofree char *raw = *field;
            *field = g_strcompress(raw);
        }
        g_ptr_array_add(records, fields);
    }
    return records;
}

static bool is_record(char **fields, const char *kind, unsigned length)
{
    return g_strv_length(fields) == length && g_str_equal(fields[0], kind);
}

bool rewrite_check_linked(const char *executable, const rewrite_job *job)
{
    g_autofree char *notes = job->no_warnings ? NULL : read_notes(executable);
    if (!notes)
        return true;
    g_autoptr(GPtrArray) records = split_records(notes);
    g_autoptr(GHashTable) compiled = g_hash_table_new(g_str_hash, g_str_equal);
    call_graph graph = new_call_graph();
    for (unsigned i = 0; i < records->len; i++) {
        char **fields = records->pdata[i];
        if (is_record(fields, "C", 3))
            add_call(&graph, fields[1], fields[2]);
        else if (is_record(fields, "D", 2))
            g_hash_table_add(compiled, fields[1]);
    }
    for (unsigned i = 0; i < records->len; i++)
        if (is_record(records->pdata[i], "H", 2))
            reach_from(&graph, ((char **)records->pdata[i])[1]);

    bool has_warned = false;
    for (unsigned i = 0; i < records->len; i++) {
        char **fields = records->pdata[i];
        if (!is_record(fields, "W", WARNING_FIELDS) || !is_reached(&graph, fields[1]) ||
            g_hash_table_contains(compiled, fields[2]))
            continue;
        diagnostic report = {fields[3], (int)strtol(fields[4], NULL, 10),
                             fields[5], (int)strtol(fields[6], NULL, 10),
                             fields[7], fields[8]};
        print_diagnostic(&report, job->warnings_are_errors ? SEVERITY_ERROR : SEVERITY_WARNING,
                         job->colour);
        has_warned = true;
    }
    free_call_graph(&graph);
    return !(has_warned && job->warnings_are_errors);
}
