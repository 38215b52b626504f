/* Makes one symbol of all the declarations of a function, variable, field or type. libclang hides
 * most attributes, so those are read from the tokens. */
#include "source/importer.h"

#include <stdlib.h>
#include <string.h>

const char *take_string(const importer *import, CXString string)
{
    const char *text = clang_getCString(string);
    text = g_string_chunk_insert_const(import->unit->source.strings, text ? text : "");
    clang_disposeString(string);
    return text;
}

int token_at_location(const importer *import, CXSourceLocation location)
{
    unsigned offset;
    clang_getExpansionLocation(location, NULL, NULL, NULL, &offset);
    return token_at(&import->unit->source, offset);
}

/* "twc_ignore", "twc_writes POINTER SIZE" or "twc_writes_bytes POINTER EXPRESSION" */
static void read_annotation(ast_symbol *symbol, const char *text)
{
    char *rest;
    if (g_str_equal(text, "twc_ignore")) {
        symbol->is_ignored = true;
    } else if (g_str_has_prefix(text, "twc_writes")) {
        symbol->written_argument = (int)strtol(text + strcspn(text, " "), &rest, 10);
        if (g_str_has_prefix(text, "twc_writes_bytes"))
            symbol->written_size = rest + strspn(rest, " ");
        else
            symbol->size_argument = (int)strtol(rest, NULL, 10);
    }
}

static bool is_attribute(const char *word, const char *name)
{
    size_t length = strlen(name);
    if (!g_str_has_prefix(word, "__"))
        return g_str_equal(word, name);
    return strncmp(word + 2, name, length) == 0 && g_str_equal(word + 2 + length, "__");
}

static ast_symbol *function_named(const importer *import, const char *text)
{
    g_autofree char *name = *text == '"' ? g_strndup(text + 1, strlen(text) - 2) : g_strdup(text);
    return g_hash_table_lookup(import->functions, name);
}

typedef struct {
    importer *import;
    ast_symbol *symbol;
} attribute_search;

static enum CXChildVisitResult read_attribute(CXCursor cursor, CXCursor parent, CXClientData data)
{
    (void)parent;
    attribute_search *search = data;
    ast_symbol *symbol = search->symbol;
    const token_list *source = &search->import->unit->source;
    enum CXCursorKind kind = clang_getCursorKind(cursor);
    if (!clang_isAttribute(kind))
        return CXChildVisit_Break;
    int at = token_at_location(search->import, clang_getCursorLocation(cursor));
    const char *word = source->tokens[at].text;
    if (kind == CXCursor_AnnotateAttr)
        read_annotation(symbol, take_string(search->import, clang_getCursorSpelling(cursor)));
    symbol->is_pure |= kind == CXCursor_PureAttr || kind == CXCursor_ConstAttr;
    symbol->is_weak |= is_attribute(word, "weak");
    symbol->is_gnu_inline |= is_attribute(word, "gnu_inline");
    symbol->never_returns |= g_str_equal(word, "_Noreturn") || is_attribute(word, "noreturn");
    if (is_attribute(word, "cleanup") && token_is(source, at + 1, "(")) {
        symbol->cleanup = function_named(search->import, source->tokens[at + 2].text);
        symbol->cleanup_token = at + 2;
    } else if (is_attribute(word, "alias") && token_is(source, at + 1, "(")) {
        symbol->alias_name = source->tokens[at + 2].text;
    }
    return CXChildVisit_Continue;
}

/* Which declarations say `inline` decides whether this file provides the external definition. */
static void read_specifiers(importer *import, ast_symbol *symbol, CXCursor declaration)
{
    const token_list *source = &import->unit->source;
    int name = token_at_location(import, clang_getCursorLocation(declaration));
    bool is_inline = false, is_extern = false;
    for (int i = name - 1; i >= 0 && !is_one_of(source->tokens[i].text, " ; } { "); i--) {
        is_inline |= is_one_of(source->tokens[i].text, " inline __inline __inline__ ");
        is_extern |= token_is(source, i, "extern");
    }
    symbol->has_inline_declaration |= is_inline && !is_extern;
    symbol->has_extern_inline |= is_inline && is_extern;
    symbol->has_plain_declaration |= !is_inline;
}

void import_attributes(importer *import, ast_symbol *symbol, CXCursor declaration)
{
    attribute_search search = {import, symbol};
    if (clang_Cursor_hasAttrs(declaration))
        clang_visitChildren(declaration, read_attribute, &search);
    if (symbol->kind != SYMBOL_FUNCTION || import->function)
        return;
    symbol->in_function = false;
    symbol->type = import_type(import, clang_getCursorType(declaration));
    symbol->never_returns |= symbol->type->spelling && strstr(symbol->type->spelling, "noreturn");
    read_specifiers(import, symbol, declaration);
    if (!symbol->is_external || token_of(import->unit, symbol->token)->in_library)
        return;
    symbol->is_hidden = clang_getCursorVisibility(declaration) == CXVisibility_Hidden;
}

void resolve_alias(importer *import, ast_symbol *symbol)
{
    symbol->alias_of = function_named(import, symbol->alias_name);
    if (symbol->alias_of && !g_ptr_array_find(import->unit->aliases, symbol, NULL))
        g_ptr_array_add(import->unit->aliases, symbol);
}

/* The members of an anonymous struct or union count as members of the record around it. */
static void describe_field(importer *import, ast_symbol *field, CXCursor cursor)
{
    long long alignment = clang_Type_getAlignOf(clang_getCursorType(cursor));
    field->bit_width = MAX(clang_getFieldDeclBitWidth(cursor), 0);
    CXCursor record = clang_getCursorSemanticParent(cursor);
    if (clang_Cursor_hasAttrs(cursor) || clang_Cursor_hasAttrs(record))
        field->is_packed = alignment > 0 && clang_Cursor_getOffsetOfField(cursor) / 8 % alignment;
    for (;; record = clang_getCursorSemanticParent(record)) {
        field->in_union |= clang_getCursorKind(record) == CXCursor_UnionDecl;
        field->is_packed |= clang_Type_getAlignOf(clang_getCursorType(record)) < alignment;
        if (!clang_Cursor_isAnonymousRecordDecl(record))
            break;
    }
    field->record = import_type(import, clang_getCursorType(record));
}

static symbol_kind kind_of(CXCursor cursor)
{
    switch (clang_getCursorKind(cursor)) {
    case CXCursor_FunctionDecl:
        return SYMBOL_FUNCTION;
    case CXCursor_VarDecl:
        return clang_Cursor_hasVarDeclGlobalStorage(cursor) == 1 ? SYMBOL_GLOBAL : SYMBOL_LOCAL;
    case CXCursor_ParmDecl:
        return SYMBOL_LOCAL;
    case CXCursor_FieldDecl:
        return SYMBOL_FIELD;
    case CXCursor_EnumConstantDecl:
        return SYMBOL_CONSTANT;
    default:
        return SYMBOL_TYPE;
    }
}

/* libclang declares a builtin such as memcpy itself, at the place that first names it. */
ast_symbol *import_symbol(importer *import, CXCursor declaration)
{
    CXCursor cursor = clang_getCanonicalCursor(declaration);
    ast_symbol *symbol = g_hash_table_lookup(import->symbols, cursor.data[0]);
    if (symbol)
        return symbol;
    symbol = UNIT_NEW(import->unit, ast_symbol);
    g_hash_table_insert(import->symbols, (void *)cursor.data[0], symbol);
    symbol->kind = kind_of(cursor);
    symbol->name = take_string(import, clang_getCursorSpelling(cursor));
    symbol->type = import_type(import, clang_getCursorType(declaration));
    if (clang_getCursorKind(cursor) == CXCursor_ParmDecl)
        symbol->type = as_pointer(import, symbol->type);
    symbol->token = token_at_location(import, clang_getCursorLocation(cursor));
    symbol->in_library = token_of(import->unit, symbol->token)->in_library;
    symbol->in_function = import->function && symbol->token >= import->function_start;
    symbol->is_external = clang_getCursorLinkage(cursor) == CXLinkage_External;
    symbol->is_thread_local = clang_getCursorTLSKind(cursor) != CXTLS_None;
    if (symbol->kind == SYMBOL_FIELD)
        describe_field(import, symbol, cursor);
    if (symbol->kind == SYMBOL_FUNCTION)
        g_hash_table_insert(import->functions, (void *)symbol->name, symbol);
    return symbol;
}
