/* Has libclang parse what the back-end compiler preprocessed, and copies the definitions.
 *
 * gcc's output is not quite clang's language. libclang therefore reads a copy of the text, of the
 * same length, in which the differences are papered over. The back end has accepted the program
 * already, so an error here is a gap in libclang: harmless in a system header, and inside a
 * function it only makes that function one that twcc cannot see. */
#include "source/parse.h"

#include "source/diagnostic.h"
#include "source/importer.h"

#include <string.h>

static const char parsed_name[] = "/twcc/preprocessed.c";
static const char prelude_name[] = "/twcc/prelude.h";
static const char prelude[] = "#define __malloc__(...) __malloc__\n"
                              "#define _Atomix(type) __typeof__(type)\n"
                              "double twc_type_generic();\n"
                              "int __builtin_va_arg_pack(void), __builtin_va_arg_pack_len(void);\n";
/* gcc has these types built in, where under clang the headers make typedefs of them. */
static const char float_types[] = "#define _Float32 float\n"
                                  "#define _Float64 double\n"
                                  "#define _Float32x double\n"
                                  "#define _Float64x long double\n"
                                  "#define _Float128 __float128\n";

static void overwrite(char *text, const c_token *token, const char *with)
{
    memset(text + token->offset, ' ', token->length);
    for (unsigned i = 0; with[i] && i < token->length; i++)
        text[token->offset + i] = with[i];
}

static char *text_for_libclang(const token_list *source, GString *definitions)
{
    char *text = g_memdup2(source->text, source->size + 1);
    for (int i = 0; i < source->directive_count; i++) {
        const c_directive *directive = &source->directives[i];
        if (!g_str_has_prefix(directive->text, "#pragma pack") &&
            !g_str_has_prefix(directive->text, "#pragma GCC visibility") &&
            !g_str_has_prefix(directive->text, "#pragma weak"))
            memset(text + directive->offset, ' ', directive->length);
    }
    /* clang's __atomic builtins, unlike gcc's, refuse _Atomic objects. */
    bool keeps_atomic = strstr(text, "__c11_atomic_") || !strstr(text, "__atomic_");
    if (!strstr(text, "typedef float _Float32"))
        g_string_append(definitions, float_types);
    for (int i = 0; i < source->count; i++) {
        const c_token *token = &source->tokens[i];
        if (token->text[0] != '_')
            continue;
        if (!keeps_atomic && g_str_equal(token->text, "_Atomic"))
            overwrite(text, token, token_is(source, i + 1, "(") ? "_Atomix" : "");
        else if (g_str_equal(token->text, "__builtin_tgmath"))
            overwrite(text, token, "twc_type_generic");
    }
    return text;
}

static bool changes_language(const char *option)
{
    return g_str_has_prefix(option, "-fvisibility=") || g_str_has_prefix(option, "-fpack-struct") ||
           is_one_of(option, " -ansi -m32 -m64 -fsigned-char -funsigned-char -fno-signed-char"
                             " -fshort-enums -fshort-wchar -fms-extensions -mms-bitfields"
                             " -fgnu89-inline -fno-asm ");
}

static GPtrArray *libclang_arguments(const ast_unit *unit)
{
    static const char *const fixed[] = {"-xc",
                                        "-undef",
                                        "-nostdinc",
                                        "-Wno-everything",
                                        "-ferror-limit=0",
                                        "-fno-spell-checking",
                                        "-fbracket-depth=4096",
                                        "-include",
                                        prelude_name};
    GPtrArray *arguments = g_ptr_array_new();
    for (size_t i = 0; i < G_N_ELEMENTS(fixed); i++)
        g_ptr_array_add(arguments, (void *)fixed[i]);
    for (const char *const *option = unit->job->compiler_options; *option; option++) {
        if (g_str_has_prefix(*option, "-std=") || changes_language(*option))
            g_ptr_array_add(arguments, (void *)*option);
    }
    return arguments;
}

static ast_node *import_function(importer *import, ast_symbol *function, CXCursor cursor)
{
    import->function = function;
    import->function_start =
        token_at_location(import, clang_getRangeStart(clang_getCursorExtent(cursor)));
    function->definition = import_node(import, cursor);
    function->name_token = token_at_location(import, clang_getCursorLocation(cursor));
    function->link_name = take_string(import, clang_Cursor_getMangling(cursor));
    unsigned count = (unsigned)MAX(clang_Cursor_getNumArguments(cursor), 0);
    function->parameters = unit_allocate(import->unit, (count + 1) * sizeof(ast_symbol *));
    for (unsigned i = 0; i < count; i++)
        function->parameters[i] = import_symbol(import, clang_Cursor_getArgument(cursor, i));
    function->is_variadic = clang_Cursor_isVariadic(cursor);
    import->function = NULL;
    return function->definition;
}

static enum CXChildVisitResult import_top_level(CXCursor cursor, CXCursor parent, CXClientData data)
{
    (void)parent;
    importer *import = data;
    enum CXCursorKind kind = clang_getCursorKind(cursor);
    if (kind != CXCursor_FunctionDecl && kind != CXCursor_VarDecl)
        return CXChildVisit_Continue;
    ast_symbol *symbol = import_symbol(import, cursor);
    import_attributes(import, symbol, cursor);
    if (symbol->alias_name)
        g_ptr_array_add(import->aliases, symbol);
    if (!clang_isCursorDefinition(cursor))
        return CXChildVisit_Continue;
    int name = token_at_location(import, clang_getCursorLocation(cursor));
    if (kind == CXCursor_VarDecl)
        g_ptr_array_add(import->unit->definitions, import_node(import, cursor));
    else if (token_of(import->unit, name)->in_library)
        g_hash_table_insert(import->library_bodies, symbol, g_memdup2(&cursor, sizeof cursor));
    else
        g_ptr_array_add(import->unit->definitions, import_function(import, symbol, cursor));
    return CXChildVisit_Continue;
}

static void import_library_bodies(importer *import)
{
    for (unsigned i = 0; i < import->named_functions->len; i++) {
        ast_symbol *function = import->named_functions->pdata[i];
        const CXCursor *cursor = g_hash_table_lookup(import->library_bodies, function);
        if (!function->definition)
            g_ptr_array_add(import->unit->definitions, import_function(import, function, *cursor));
    }
}

static int compare_positions(const void *one, const void *other)
{
    return (*(ast_node *const *)one)->first - (*(ast_node *const *)other)->first;
}

static void import_unit(ast_unit *unit, CXTranslationUnit parsed)
{
    importer import = {
        .unit = unit,
        .types = g_hash_table_new(NULL, NULL),
        .symbols = g_hash_table_new(NULL, NULL),
        .functions = g_hash_table_new(g_str_hash, g_str_equal),
        .fields = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_ptr_array_unref),
        .library_bodies = g_hash_table_new_full(NULL, NULL, NULL, g_free),
        .named_functions = g_ptr_array_new(),
        .aliases = g_ptr_array_new()};
    clang_visitChildren(clang_getTranslationUnitCursor(parsed), import_top_level, &import);
    import_library_bodies(&import);
    for (unsigned i = 0; i < import.aliases->len; i++)
        resolve_alias(&import, import.aliases->pdata[i]);
    g_ptr_array_sort(unit->definitions, compare_positions);
    g_hash_table_unref(import.types);
    g_hash_table_unref(import.symbols);
    g_hash_table_unref(import.functions);
    g_hash_table_unref(import.fields);
    g_hash_table_unref(import.library_bodies);
    g_ptr_array_unref(import.named_functions);
    g_ptr_array_unref(import.aliases);
}

static const ast_node *function_around(const ast_unit *unit, int token)
{
    for (unsigned i = 0; i < unit->definitions->len; i++) {
        const ast_node *node = unit->definitions->pdata[i];
        if (node->kind == NODE_FUNCTION && node->first <= token && token <= node->last)
            return node;
    }
    return NULL;
}

static bool judge_error(ast_unit *unit, CXDiagnostic error)
{
    unsigned offset;
    CXFile file;
    clang_getExpansionLocation(clang_getDiagnosticLocation(error), &file, NULL, NULL, &offset);
    int token = token_at(&unit->source, offset);
    const ast_node *function = file ? function_around(unit, token) : NULL;
    if (function) {
        function->symbol->is_unreadable = true;
        if (!function->symbol->unreadable_token)
            function->symbol->unreadable_token = token;
        return true;
    }
    if (file && token_of(unit, token)->in_library)
        return true;
    CXString message = clang_getDiagnosticSpelling(error);
    report_at(unit, SEVERITY_ERROR, token,
              unit_format(unit, "twcc cannot parse this: %s", clang_getCString(message)),
              "write it in a form that clang accepts too");
    clang_disposeString(message);
    return false;
}

static bool judge_errors(ast_unit *unit, CXTranslationUnit parsed)
{
    bool usable = true;
    for (unsigned i = 0; usable && i < clang_getNumDiagnostics(parsed); i++) {
        CXDiagnostic error = clang_getDiagnostic(parsed, i);
        if (clang_getDiagnosticSeverity(error) >= CXDiagnostic_Error)
            usable = judge_error(unit, error);
        clang_disposeDiagnostic(error);
    }
    return usable;
}

/* libclang drops, without an error, a statement that uses a declaration it could not parse. */
static void look_for_gaps(const ast_unit *unit, const ast_node *function)
{
    FOR_EACH_EVALUATED (block, function) {
        if (block->kind != NODE_BLOCK)
            continue;
        int expected = block->first + 1;
        FOR_EACH_CHILD (statement, block) {
            while (token_is(&unit->source, expected, "__extension__"))
                expected++;
            function->symbol->is_unreadable |= statement->first > expected;
            expected = statement->last + 1;
        }
        function->symbol->is_unreadable |= expected < block->last;
    }
}

/* The back end may not know the annotate attribute. */
static void remove_annotations(token_list *source)
{
    for (int i = 0; i + 5 < source->count; i++) {
        const c_token *start = &source->tokens[i];
        if (g_str_has_prefix(start[5].text, "\"twc_") && g_str_equal(start[3].text, "annotate") &&
            g_str_equal(start->text, "__attribute__"))
            for (int at = i; at <= start[1].partner; at++)
                source->tokens[at].replacement = "";
    }
}

static bool run_libclang(ast_unit *unit)
{
    g_autoptr(GString) definitions = g_string_new(prelude);
    g_autofree char *text = text_for_libclang(&unit->source, definitions);
    struct CXUnsavedFile files[] = {{parsed_name, text, unit->source.size},
                                    {prelude_name, definitions->str, definitions->len}};
    g_autoptr(GPtrArray) arguments = libclang_arguments(unit);
    CXIndex index = clang_createIndex(0, 0);
    CXTranslationUnit parsed = clang_parseTranslationUnit(
        index, parsed_name, (const char *const *)arguments->pdata, (int)arguments->len, files,
        G_N_ELEMENTS(files), CXTranslationUnit_KeepGoing);
    bool usable = parsed != NULL;
    if (parsed) {
        import_unit(unit, parsed);
        usable = judge_errors(unit, parsed);
        clang_disposeTranslationUnit(parsed);
    } else {
        fprintf(stderr, "twcc: error: libclang cannot parse '%s' with these options\n",
                unit->job->source_path);
    }
    clang_disposeIndex(index);
    return usable;
}

bool parse_unit(ast_unit *unit, const rewrite_job *job)
{
    *unit = (ast_unit){.job = job,
                       .definitions = g_ptr_array_new(),
                       .aliases = g_ptr_array_new(),
                       .memory = g_ptr_array_new_with_free_func(g_free)};
    g_autoptr(GError) error = NULL;
    char *text;
    gsize size;
    if (!g_file_get_contents(job->preprocessed_path, &text, &size, &error)) {
        fprintf(stderr, "twcc: error: %s\n", error->message);
        return false;
    }
    tokenise(&unit->source, text, size);
    unit->is_clang = find_macro(&unit->source, "__clang__");
    unit->is_c89 = !find_macro(&unit->source, "__STDC_VERSION__");
    remove_annotations(&unit->source);
    if (!run_libclang(unit))
        return false;
    for (unsigned i = 0; i < unit->definitions->len; i++)
        look_for_gaps(unit, unit->definitions->pdata[i]);
    return true;
}

void free_unit(ast_unit *unit)
{
    if (unit->source.strings)
        free_tokens(&unit->source);
    g_ptr_array_unref(unit->definitions);
    g_ptr_array_unref(unit->aliases);
    g_ptr_array_unref(unit->memory);
}
