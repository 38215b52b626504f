/* Copies what the rewriter needs to know about a libclang type. */
#include "source/importer.h"

#include <string.h>

static CXType canonical_value_type(CXType type)
{
    type = clang_getCanonicalType(type);
    return type.kind == CXType_Atomic ? clang_getCanonicalType(clang_Type_getValueType(type))
                                      : type;
}

static type_kind kind_of(CXType type)
{
    switch (type.kind) {
    case CXType_Void:
        return TYPE_VOID;
    case CXType_Bool:
        return TYPE_BOOL;
    case CXType_Float:
    case CXType_Double:
    case CXType_LongDouble:
        return TYPE_REAL;
    case CXType_Vector:
    case CXType_ExtVector:
        return TYPE_VECTOR;
    case CXType_Pointer:
        return TYPE_POINTER;
    case CXType_ConstantArray:
    case CXType_IncompleteArray:
    case CXType_VariableArray:
        return TYPE_ARRAY;
    case CXType_Record:
        return TYPE_RECORD;
    case CXType_FunctionProto:
    case CXType_FunctionNoProto:
        return TYPE_FUNCTION;
    case CXType_Enum:
        return TYPE_INTEGER;
    default:
        return type.kind >= CXType_Char_U && type.kind <= CXType_Int128 ? TYPE_INTEGER : TYPE_OTHER;
    }
}

static bool is_signed_integer(CXType type)
{
    if (type.kind == CXType_Enum)
        type = clang_getCanonicalType(clang_getEnumDeclIntegerType(clang_getTypeDeclaration(type)));
    return type.kind >= CXType_Char_S && type.kind <= CXType_Int128;
}

static bool is_declared_in_function(CXCursor cursor)
{
    while (clang_isDeclaration(clang_getCursorKind(cursor))) {
        cursor = clang_getCursorLexicalParent(cursor);
        if (clang_getCursorKind(cursor) == CXCursor_FunctionDecl)
            return true;
    }
    return false;
}

/* Whether the type's spelling uses a name that only one function knows. */
static bool has_local_name(CXType type)
{
    switch (type.kind) {
    case CXType_Pointer:
        return has_local_name(clang_getPointeeType(type));
    case CXType_ConstantArray:
    case CXType_IncompleteArray:
        return has_local_name(clang_getElementType(type));
    case CXType_FunctionProto:
        for (int i = 0; i < clang_getNumArgTypes(type); i++)
            if (has_local_name(clang_getArgType(type, (unsigned)i)))
                return true;
        return has_local_name(clang_getResultType(type));
    case CXType_VariableArray:
    case CXType_Unexposed:
    case CXType_Auto:
        return true;
    default:
        return is_declared_in_function(clang_getTypeDeclaration(type));
    }
}

static const char *spell(const importer *import, CXType type)
{
    if (has_local_name(type))
        return NULL;
    const char *text = take_string(import, clang_getTypeSpelling(clang_getUnqualifiedType(type)));
    bool is_unwritable = strstr(text, "(unnamed") || strstr(text, "(anonymous") ||
                         strstr(text, "typeof") || strstr(text, "__va_list_tag") ||
                         strchr(text, '<');
    return is_unwritable ? NULL : text;
}

static enum CXVisitorResult add_field(CXCursor field, CXClientData data)
{
    g_array_append_val((GArray *)data, field);
    return CXVisit_Continue;
}

static GArray *field_cursors(CXType record)
{
    GArray *cursors = g_array_new(FALSE, FALSE, sizeof(CXCursor));
    clang_Type_visitFields(record, add_field, cursors);
    return cursors;
}

const GPtrArray *import_fields(importer *import, CXType record)
{
    const void *identity = import_type(import, record)->identity;
    GPtrArray *fields = g_hash_table_lookup(import->fields, identity);
    if (fields)
        return fields;
    fields = g_ptr_array_new();
    g_autoptr(GArray) cursors = field_cursors(canonical_value_type(record));
    for (unsigned i = 0; i < cursors->len; i++)
        g_ptr_array_add(fields, import_symbol(import, g_array_index(cursors, CXCursor, i)));
    g_hash_table_insert(import->fields, (void *)identity, fields);
    return fields;
}

/* Follows const pointers only so far, since a list may lead back to itself. */
static bool lets_write(CXType type, int depth)
{
    type = canonical_value_type(type);
    if (type.kind == CXType_Pointer) {
        CXType target = clang_getPointeeType(type);
        return !clang_isConstQualifiedType(target) || (depth < 2 && lets_write(target, depth + 1));
    }
    if (kind_of(type) == TYPE_ARRAY)
        return lets_write(clang_getElementType(type), depth);
    if (type.kind != CXType_Record)
        return false;
    g_autoptr(GArray) cursors = field_cursors(type);
    for (unsigned i = 0; i < cursors->len; i++)
        if (lets_write(clang_getCursorType(g_array_index(cursors, CXCursor, i)), depth))
            return true;
    return false;
}

static void describe_derivation(importer *import, ast_type *copy, CXType type)
{
    if (copy->kind == TYPE_POINTER)
        copy->target = import_type(import, clang_getPointeeType(type));
    else if (copy->kind == TYPE_ARRAY)
        copy->target = import_type(import, clang_getElementType(type));
    else if (copy->kind == TYPE_FUNCTION)
        copy->target = import_type(import, clang_getResultType(type));
    copy->is_variable =
        type.kind == CXType_VariableArray || (copy->target && copy->target->is_variable);
    copy->is_prototyped = type.kind == CXType_FunctionProto && !clang_isFunctionTypeVariadic(type);
    if (copy->kind == TYPE_FUNCTION)
        copy->signature = take_string(import, clang_getTypeSpelling(type));
    if (copy->kind == TYPE_RECORD)
        copy->name = take_string(import, clang_getCursorSpelling(clang_getTypeDeclaration(type)));
}

const ast_type *import_type(importer *import, CXType type)
{
    ast_type *copy = g_hash_table_lookup(import->types, type.data[0]);
    if (copy)
        return copy;
    copy = UNIT_NEW(import->unit, ast_type);
    g_hash_table_insert(import->types, type.data[0], copy);
    copy->size = -1;
    if (type.kind == CXType_Invalid)
        return copy;

    CXType value = canonical_value_type(type);
    copy->kind = kind_of(value);
    copy->identity = clang_getUnqualifiedType(value).data[0];
    copy->is_const = clang_isConstQualifiedType(clang_getCanonicalType(type));
    copy->is_volatile = clang_isVolatileQualifiedType(clang_getCanonicalType(type));
    copy->is_signed = is_signed_integer(value);
    if (copy->kind == TYPE_OTHER)
        return copy;
    if (copy->kind != TYPE_FUNCTION && copy->kind != TYPE_VOID)
        copy->size = (long)clang_Type_getSizeOf(value);
    copy->lets_write = lets_write(value, 0);
    copy->spelling = spell(import, type);
    if (!copy->spelling)
        copy->spelling = spell(import, value);
    describe_derivation(import, copy, value);
    return copy;
}

const ast_type *as_pointer(const importer *import, const ast_type *type)
{
    if (type->kind != TYPE_ARRAY && type->kind != TYPE_FUNCTION)
        return type;
    ast_type *pointer = UNIT_NEW(import->unit, ast_type);
    const ast_type *target = type->kind == TYPE_ARRAY ? type->target : type;
    *pointer = (ast_type){.kind = TYPE_POINTER,
                          .identity = type->identity,
                          .target = target,
                          .size = sizeof(void *),
                          .is_variable = type->is_variable,
                          .lets_write = !type->is_const};
    if (target->spelling)
        pointer->spelling = unit_format(
            import->unit, strpbrk(target->spelling, "([*") ? "%s__typeof__(%s) *" : "%s%s *",
            type->is_const ? "const " : "", target->spelling);
    return pointer;
}
