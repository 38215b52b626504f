/* What the files that copy libclang's tree share. Nothing outside source/ sees libclang. */
#ifndef TWCC_SOURCE_IMPORTER_H
#define TWCC_SOURCE_IMPORTER_H

#include "source/tree.h"

#include <clang-c/Index.h>

typedef struct {
    ast_unit *unit;
    GHashTable *types, *symbols; /* by libclang's pointers */
    GHashTable *functions;       /* by name */
    GHashTable *fields;          /* an array of symbols for each record's identity */
    GHashTable *library_bodies;  /* the cursors of definitions that nothing has named yet */
    GPtrArray *named_functions;  /* those whose library bodies are due to be copied */
    GPtrArray *aliases;
    ast_symbol *function; /* the one being copied */
    int function_start;   /* its first token */
} importer;

/* Disposes of the string. */
const char *take_string(const importer *import, CXString string);
int token_at_location(const importer *import, CXSourceLocation location);

const ast_type *import_type(importer *import, CXType type);
/* libclang reports the type that a parameter was declared with, even an array or a function, for
 * the parameter and for expressions that take their type from it. This gives the pointer. */
const ast_type *as_pointer(const importer *import, const ast_type *type);
ast_symbol *import_symbol(importer *import, CXCursor declaration);
/* A record's fields, in order. */
const GPtrArray *import_fields(importer *import, CXType record);
/* Notes the attributes and specifiers of one of the symbol's declarations. */
void import_attributes(importer *import, ast_symbol *symbol, CXCursor declaration);
/* Call once the whole file is known, as an alias may come before its target. */
void resolve_alias(importer *import, ast_symbol *symbol);

/* Null if the cursor is neither an expression, a statement nor a definition. */
ast_node *import_node(importer *import, CXCursor cursor);
/* Settles an expression's kind, once its children have been copied. It may return
 * another node to take its place. */
ast_node *shape_expression(importer *import, ast_node *node, CXCursor cursor);

#endif
