/* The rewriter from end to end: parse (source/), decide (analysis/) and write (emit/). */
#include "rewrite.h"

#include "emit/emit.h"
#include "source/parse.h"

#include <string.h>

/* Generated code uses macros, so their definitions must come through. A reader needs the #include
 * lines too. */
const char *const *rewrite_preprocessor_options(rewrite_form form)
{
    static const char *const options[] = {"-dI", "-dD", "-include", "twcc_generated.h", NULL};
    return form == REWRITE_FOR_READER ? options : options + 1;
}

bool rewrite_is_generated(const char *text, size_t size)
{
    static const char mark[] = "\n" GENERATED_MARK;
    return memmem(text, size, mark, sizeof mark - 1) != NULL;
}

static void write_link_notes(writer *out, const char *notes)
{
    if (!*notes || out->for_reader)
        return;
    write_text(out, "__asm__(\".pushsection " LINK_NOTES_SECTION ",\\\"\\\",%%progbits\\n\"\n");
    for (const char *line = notes, *end; (end = strchr(line, '\n')); line = end + 1) {
        const char *record = unit_format(out->unit, "%.*s", (int)(end + 1 - line), line);
        write_text(out, "\".ascii \\\"%s\\\"\\n\"\n",
                   escaped(out->unit, escaped(out->unit, record)));
    }
    write_text(out, "\".popsection\");\n");
}

/* The writer cannot know a line's number until all that comes before it has been put together. */
static void write_numbered(FILE *output, const char *text)
{
    int number = 1;
    for (const char *line = text; *line; number++) {
        size_t length = strcspn(line, "\n");
        length += line[length] == '\n';
        if (g_str_has_prefix(line, own_line_marker))
            fprintf(output, "#line %d __BASE_FILE__\n", number + 1);
        else
            fwrite(line, 1, length, output);
        line += length;
    }
}

static void write_code(FILE *output, const analysis *facts, GArray *insertions, const char *notes)
{
    writer out = new_writer(facts->unit);
    write_original(&out, insertions);
    write_clones(&out, facts);
    write_link_notes(&out, notes);
    if (out.for_reader)
        write_numbered(output, out.text->str);
    else
        fwrite(out.text->str, 1, out.text->len, output);
    g_string_free(out.text, TRUE);
}

static bool rewrite_unit(ast_unit *unit, FILE *output)
{
    analysis facts;
    analyse(&facts, unit);
    const char *notes = report_warnings(&facts);
    g_autoptr(GArray) insertions = g_array_new(FALSE, FALSE, sizeof(insertion));
    replace_library_names(&facts, insertions);
    share_static_locals(&facts, insertions);
    plan_reversal(&facts);
    if (unit->job->form == REWRITE_EXPLAIN)
        write_explanation(output, &facts);
    else
        write_code(output, &facts, insertions, notes);
    free_analysis(&facts);
    return unit->warnings == 0 || !unit->job->warnings_are_errors;
}

bool rewrite(const rewrite_job *job, FILE *output)
{
    ast_unit unit;
    bool succeeded = parse_unit(&unit, job) && rewrite_unit(&unit, output);
    free_unit(&unit);
    return succeeded;
}
