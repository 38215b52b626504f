/* Gives copied expressions their kinds, and marks the operands that are never evaluated. */
#include "source/importer.h"

static const char *text_at(const importer *import, int index)
{
    return token_of(import->unit, index)->text;
}

static bool evaluate_integer(CXCursor cursor, long *value)
{
    CXEvalResult result = clang_Cursor_Evaluate(cursor);
    bool is_integer = result && clang_EvalResult_getKind(result) == CXEval_Int;
    if (is_integer)
        *value = (long)clang_EvalResult_getAsLongLong(result);
    if (result)
        clang_EvalResult_dispose(result);
    return is_integer;
}

static enum CXChildVisitResult keep_first_expression(CXCursor cursor, CXCursor parent,
                                                     CXClientData data)
{
    (void)parent;
    *(CXCursor *)data = cursor;
    return clang_isExpression(clang_getCursorKind(cursor)) ? CXChildVisit_Break
                                                           : CXChildVisit_Continue;
}

static CXCursor first_operand(CXCursor cursor)
{
    clang_visitChildren(cursor, keep_first_expression, &cursor);
    return cursor;
}

static void shape_name(importer *import, ast_node *node, CXCursor cursor)
{
    CXCursor declaration = clang_getCursorReferenced(cursor);
    node->symbol = import_symbol(import, declaration);
    token_of(import->unit, node->first)->symbol = node->symbol;
    node->kind = node->symbol->kind == SYMBOL_CONSTANT ? NODE_CONSTANT : NODE_NAME;
    if (node->symbol->type->kind == TYPE_POINTER)
        node->type = node->converted = as_pointer(import, node->type);
    if (node->kind == NODE_CONSTANT) {
        node->has_value = true;
        node->value = (long)clang_getEnumConstantDeclValue(declaration);
    } else if (g_hash_table_contains(import->library_bodies, node->symbol)) {
        g_ptr_array_add(import->named_functions, node->symbol);
    }
}

/* The record that holds the field, looking out through anonymous members. */
static CXType enclosing_record(CXCursor field)
{
    CXCursor record = clang_getCursorSemanticParent(field);
    while (clang_Cursor_isAnonymousRecordDecl(record))
        record = clang_getCursorSemanticParent(record);
    return clang_getCursorType(record);
}

static ast_node *shape_member(importer *import, ast_node *node, CXCursor cursor)
{
    CXCursor field = clang_getCursorReferenced(cursor);
    if (!node->child || clang_getCursorKind(field) != CXCursor_FieldDecl)
        return node;
    node->symbol = import_symbol(import, field);
    if (!token_is(&import->unit->source, node->last, node->symbol->name))
        return node->child;
    node->kind = NODE_MEMBER;
    node->is_arrow = token_is(&import->unit->source, node->last - 1, "->");
    if (node->symbol->bit_width)
        node->value = (long)clang_Type_getOffsetOf(enclosing_record(field), node->symbol->name);
    return node;
}

static void shape_unary(const importer *import, ast_node *node)
{
    node->is_postfix = node->child->first == node->first;
    node->op = text_at(import, node->is_postfix ? node->last : node->first);
    if (op_is(node, "*"))
        node->kind = NODE_DEREFERENCE;
    else if (op_is(node, "&"))
        node->kind = NODE_ADDRESS;
    else if (is_one_of(node->op, " ++ -- "))
        node->kind = NODE_INCREMENT;
    else if (op_is(node, "__extension__"))
        node->kind = NODE_WRAPPER;
    else
        node->kind = g_str_has_prefix(node->op, "__") ? NODE_PART : NODE_UNARY;
}

static void shape_binary(const importer *import, ast_node *node, bool is_compound)
{
    node->op = text_at(import, node->child->last + 1);
    if (is_compound || op_is(node, "="))
        node->kind = NODE_ASSIGNMENT;
    else if (op_is(node, ","))
        node->kind = NODE_COMMA;
    else
        node->kind = is_one_of(node->op, " && || ") ? NODE_LOGICAL : NODE_BINARY;
}

/* libclang does not say which association is chosen, but only one with the result's type can be. */
static void shape_generic(ast_node *node)
{
    int candidates = 0;
    FOR_EACH_CHILD (child, node) {
        child->is_unevaluated =
            child == node->child || child->converted->identity != node->type->identity;
        candidates += !child->is_unevaluated;
    }
    node->kind = candidates == 1 ? NODE_WRAPPER : NODE_CHOICE;
}

static void shape_chosen(ast_node *node, CXCursor cursor)
{
    long condition = 0;
    evaluate_integer(first_operand(cursor), &condition);
    node->kind = NODE_WRAPPER;
    FOR_EACH_CHILD (child, node)
        child->is_unevaluated = child != child_at(node, condition ? 1 : 2);
}

static void leave_unevaluated(ast_node *node)
{
    FOR_EACH_CHILD (child, node)
        child->is_unevaluated = true;
}

static ast_node *convert(const importer *import, ast_node *operand, const ast_type *type)
{
    operand->converted = type;
    if (operand->kind == NODE_STRING || as_pointer(import, type) == type)
        return operand;
    operand->converted = as_pointer(import, type);
    if (operand->type->identity == type->identity)
        for (ast_node *inner = unwrapped(operand); inner; inner = inner->parent)
            inner->type = operand->converted;
    return operand;
}

/* The expressions for which libclang has no cursor kind. */
static ast_node *shape_unexposed(const importer *import, ast_node *node, CXCursor cursor)
{
    ast_node *child = node->child;
    const char *word = text_at(import, node->first);
    if (child && child->first == node->first && child->last == node->last) {
        return convert(import, child, node->type);
    }
    if (child && child->first == node->first &&
        token_is(&import->unit->source, child->last + 1, "?")) {
        node->kind = NODE_LOGICAL;
        node->op = "?:";
    } else if (child && child->first == node->first && child->type->kind == TYPE_VECTOR) {
        node->kind = NODE_PART;
    } else if (child && (node->initialises || is_one_of(word, " . [ ")) &&
               !g_str_equal(word, "__builtin_offsetof")) {
        node->kind = NODE_DESIGNATION;
        leave_unevaluated(node);
        last_child(node)->is_unevaluated = false;
        last_child(node)->initialises = node->initialises;
        return node;
    } else if (g_str_has_prefix(word, "__atomic_") || g_str_has_prefix(word, "__c11_atomic_")) {
        node->kind = NODE_ATOMIC;
        node->op = word;
    } else if (g_str_equal(word, "__builtin_choose_expr")) {
        shape_chosen(node, cursor);
    } else if (is_one_of(word, " __builtin_offsetof __builtin_types_compatible_p ") &&
               evaluate_integer(cursor, &node->value)) {
        node->kind = NODE_CONSTANT;
        leave_unevaluated(node);
    }
    node->initialises = NULL;
    return node;
}

static void shape_list(importer *import, ast_node *node, CXCursor cursor)
{
    node->kind = NODE_LIST;
    if (node->type->kind != TYPE_RECORD)
        return;
    const GPtrArray *fields = import_fields(import, clang_getCursorType(cursor));
    unsigned position = 0;
    FOR_EACH_CHILD (child, node) {
        if (child->kind == NODE_DESIGNATION) {
            if (!g_ptr_array_find((GPtrArray *)fields, child->initialises, &position))
                return;
        } else if (position < fields->len) {
            child->initialises = fields->pdata[position];
        }
        position++;
    }
}

static void shape_call(const importer *import, ast_node *node)
{
    node->kind = NODE_CALL;
    if (is_one_of(text_at(import, node->first),
                  " __builtin_constant_p __builtin_object_size __builtin_dynamic_object_size"
                  " __builtin_classify_type __builtin_assume ") &&
        node->child->first == node->child->last) {
        node->kind = NODE_OTHER;
        leave_unevaluated(node);
    }
}

/* Expressions in a type name are evaluated only if they give the length of an array. */
static void mark_type_operands(ast_node *node)
{
    FOR_EACH_CHILD (child, node)
        child->is_unevaluated = child->next && !node->type->is_variable;
}

static ast_node *shape_with_operands(importer *import, ast_node *node, CXCursor cursor)
{
    enum CXCursorKind kind = clang_getCursorKind(cursor);
    switch (kind) {
    case CXCursor_ParenExpr:
        node->kind = NODE_WRAPPER;
        break;
    case CXCursor_UnaryOperator:
        shape_unary(import, node);
        break;
    case CXCursor_BinaryOperator:
    case CXCursor_CompoundAssignOperator:
        if (node->child->next)
            shape_binary(import, node, kind == CXCursor_CompoundAssignOperator);
        break;
    case CXCursor_ArraySubscriptExpr:
        node->kind = node->child->type->kind == TYPE_VECTOR ? NODE_PART : NODE_SUBSCRIPT;
        break;
    case CXCursor_ConditionalOperator:
        node->kind = NODE_CONDITIONAL;
        break;
    case CXCursor_CStyleCastExpr:
    case CXCursor_CompoundLiteralExpr:
        node->kind = kind == CXCursor_CStyleCastExpr ? NODE_CAST : NODE_LITERAL;
        mark_type_operands(node);
        break;
    case CXCursor_CallExpr:
        shape_call(import, node);
        break;
    case CXCursor_GenericSelectionExpr:
        shape_generic(node);
        break;
    case CXCursor_StmtExpr:
        node->kind = NODE_STATEMENT_EXPRESSION;
        break;
    default:
        break;
    }
    if (node->kind == NODE_WRAPPER)
        node->type = node->converted = unwrapped(node)->type;
    else if (!may_be_lvalue(node) && node->kind != NODE_LITERAL)
        node->type = node->converted = as_pointer(import, node->type);
    return node;
}

ast_node *shape_expression(importer *import, ast_node *node, CXCursor cursor)
{
    switch (clang_getCursorKind(cursor)) {
    case CXCursor_IntegerLiteral:
    case CXCursor_CharacterLiteral:
        node->has_value = evaluate_integer(cursor, &node->value);
        node->kind = NODE_CONSTANT;
        return node;
    case CXCursor_FloatingLiteral:
        node->kind = NODE_CONSTANT;
        return node;
    case CXCursor_StringLiteral:
        node->kind = NODE_STRING;
        if (import->function && token_is(&import->unit->source, node->first, "__PRETTY_FUNCTION__"))
            import->function->pretty_name = take_string(import, clang_getCursorSpelling(cursor));
        return node;
    case CXCursor_UnaryExpr:
        node->has_value = evaluate_integer(cursor, &node->value);
        if (node->has_value) {
            node->kind = NODE_CONSTANT;
            leave_unevaluated(node);
        }
        return node;
    case CXCursor_DeclRefExpr:
        shape_name(import, node, cursor);
        return node;
    case CXCursor_MemberRefExpr:
        return shape_member(import, node, cursor);
    case CXCursor_InitListExpr:
        shape_list(import, node, cursor);
        return node;
    case CXCursor_UnexposedExpr:
        return shape_unexposed(import, node, cursor);
    default:
        return node->child ? shape_with_operands(import, node, cursor) : node;
    }
}
