/* Copies a libclang cursor and all below it, and shapes statements and declarations. */
#include "source/importer.h"

typedef struct {
    importer *import;
    ast_node *parent, *last;
    ast_symbol *designated; /* the field that a designator has named */
} child_list;

static void set_range(const importer *import, ast_node *node, CXCursor cursor)
{
    CXSourceRange range = clang_getCursorExtent(cursor);
    unsigned end;
    clang_getExpansionLocation(clang_getRangeEnd(range), NULL, NULL, NULL, &end);
    node->first = token_at_location(import, clang_getRangeStart(range));
    node->last = MAX(node->first, token_at(&import->unit->source, end > 0 ? end - 1 : 0));
}

/* libclang lists some children out of order, and some twice. */
static void insert_child(child_list *list, ast_node *child)
{
    ast_node *parent = list->parent;
    bool has_semicolon = !is_expression(child); /* which the parent has yet to take */
    if (child->first < parent->first || child->last > parent->last + has_semicolon)
        return;
    bool goes_last = list->last && list->last->last < child->first;
    ast_node **link = goes_last ? &list->last->next : &parent->child;
    while (*link && (*link)->last < child->first)
        link = &(*link)->next;
    if (*link && (*link)->first <= child->last)
        return;
    child->parent = parent;
    child->next = *link;
    *link = child;
    if (!child->next)
        list->last = child;
}

static enum CXChildVisitResult add_child(CXCursor cursor, CXCursor parent, CXClientData data)
{
    (void)parent;
    child_list *list = data;
    importer *import = list->import;
    enum CXCursorKind kind = clang_getCursorKind(cursor);
    if (kind == CXCursor_TypeRef || kind == CXCursor_MemberRef) {
        ast_symbol *symbol = import_symbol(import, clang_getCursorReferenced(cursor));
        int at = token_at_location(import, clang_getCursorLocation(cursor));
        token_of(import->unit, at)->symbol = symbol;
        if (kind == CXCursor_MemberRef)
            list->designated = symbol;
    } else {
        ast_node *child = import_node(import, cursor);
        if (child)
            insert_child(list, child);
    }
    return CXChildVisit_Continue;
}

static node_kind statement_kind(enum CXCursorKind kind)
{
    static const struct {
        enum CXCursorKind cursor;
        node_kind node;
    } kinds[] = {
        {CXCursor_CompoundStmt, NODE_BLOCK},
        {CXCursor_DeclStmt, NODE_DECLARATION},
        {CXCursor_IfStmt, NODE_IF},
        {CXCursor_SwitchStmt, NODE_SWITCH},
        {CXCursor_CaseStmt, NODE_CASE},
        {CXCursor_DefaultStmt, NODE_CASE},
        {CXCursor_WhileStmt, NODE_WHILE},
        {CXCursor_DoStmt, NODE_DO},
        {CXCursor_ForStmt, NODE_FOR},
        {CXCursor_BreakStmt, NODE_BREAK},
        {CXCursor_ContinueStmt, NODE_CONTINUE},
        {CXCursor_ReturnStmt, NODE_RETURN},
        {CXCursor_GotoStmt, NODE_GOTO},
        {CXCursor_IndirectGotoStmt, NODE_GOTO},
        {CXCursor_LabelStmt, NODE_LABEL},
        {CXCursor_GCCAsmStmt, NODE_ASM},
        {CXCursor_VarDecl, NODE_VARIABLE},
        {CXCursor_ParmDecl, NODE_PARAMETER},
        {CXCursor_FunctionDecl, NODE_FUNCTION},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
        if (kinds[i].cursor == kind)
            return kinds[i].node;
    return NODE_OTHER_STATEMENT;
}

static void take_semicolon(const importer *import, ast_node *node)
{
    if (token_is(&import->unit->source, node->last + 1, ";"))
        node->last++;
}

/* libclang has no node for an expression statement. The old node becomes the statement, so that
 * the links to it stay good. */
static void make_statement(const importer *import, ast_node *node)
{
    if (!is_expression(node))
        return;
    ast_node *expression = UNIT_NEW(import->unit, ast_node);
    *expression = *node;
    expression->parent = node;
    expression->next = NULL;
    expression->role = ROLE_NONE;
    FOR_EACH_CHILD (child, expression)
        child->parent = expression;
    *node = (ast_node){.kind = NODE_EXPRESSION_STATEMENT,
                       .role = node->role,
                       .first = node->first,
                       .last = node->last,
                       .type = node->type,
                       .converted = node->type,
                       .parent = node->parent,
                       .child = expression,
                       .next = node->next};
    take_semicolon(import, node);
}

static node_role role_in_for(const token_list *source, const ast_node *loop, const ast_node *child)
{
    int open = loop->first + 1;
    if (child->first > source->tokens[open].partner)
        return ROLE_BODY;
    node_role role = ROLE_INIT;
    for (int i = open + 1; i < child->first; i = token_after_group(source, i))
        role += token_is(source, i, ";");
    return role;
}

static node_role role_of(const token_list *source, const ast_node *parent, const ast_node *child)
{
    switch (parent->kind) {
    case NODE_FOR:
        return role_in_for(source, parent, child);
    case NODE_IF:
    case NODE_WHILE:
    case NODE_SWITCH:
        if (child == parent->child)
            return ROLE_CONDITION;
        return child == parent->child->next ? ROLE_BODY : ROLE_ELSE;
    case NODE_DO:
        return child->next ? ROLE_BODY : ROLE_CONDITION;
    case NODE_CASE:
    case NODE_LABEL:
    case NODE_FUNCTION:
        return child->next ? ROLE_NONE : ROLE_BODY;
    case NODE_OTHER_STATEMENT: /* with an attribute */
        return is_expression(child) || child->kind == NODE_PARAMETER ? ROLE_NONE : ROLE_BODY;
    case NODE_VARIABLE:
        return token_is(source, child->first - 1, "=") ? ROLE_INIT : ROLE_NONE;
    default:
        return ROLE_NONE;
    }
}

/* Moves a case label's statement up beside it, so that each arm of a switch is a plain run. */
static void detach_from_label(ast_node *label)
{
    ast_node **link = &label->child;
    while (*link && (*link)->next)
        link = &(*link)->next;
    ast_node *statement = *link;
    if (!statement || statement->role != ROLE_BODY)
        return;
    *link = NULL;
    statement->parent = label->parent;
    statement->next = label->next;
    label->next = statement;
    label->last = statement->first - 1;
}

static void shape_statement(importer *import, ast_node *node)
{
    FOR_EACH_CHILD (child, node) {
        if (node->kind == NODE_BLOCK && child->kind == NODE_CASE)
            detach_from_label(child);
        child->role = role_of(&import->unit->source, node, child);
        if (node->kind == NODE_BLOCK || child->role == ROLE_BODY || child->role == ROLE_ELSE) {
            make_statement(import, child);
            node->last = MAX(node->last, child->last);
        } else if (node->kind == NODE_CASE || node->kind == NODE_PARAMETER ||
                   (node->kind == NODE_VARIABLE && node->symbol->kind == SYMBOL_GLOBAL)) {
            child->is_unevaluated = !node->type->is_variable || child->role == ROLE_INIT;
        }
    }
    switch (node->kind) {
    case NODE_DO:
    case NODE_BREAK:
    case NODE_CONTINUE:
    case NODE_RETURN:
    case NODE_GOTO:
    case NODE_ASM:
        take_semicolon(import, node);
        break;
    default:
        break;
    }
}

/* A declaration in a function. It starts at its name, so that it cannot overlap its neighbours. */
static bool begin_declaration(importer *import, ast_node *node, CXCursor cursor)
{
    int name = token_at_location(import, clang_getCursorLocation(cursor));
    if (node->kind == NODE_OTHER_STATEMENT) {
        node->is_unevaluated = !node->type->is_variable;
        if (clang_getCursorKind(cursor) == CXCursor_TypedefDecl)
            node->first = name;
        return true;
    }
    node->symbol = import_symbol(import, cursor);
    if (token_is(&import->unit->source, name, node->symbol->name))
        token_of(import->unit, name)->symbol = node->symbol;
    if (node->kind == NODE_FUNCTION && clang_isCursorDefinition(cursor))
        return true;
    import_attributes(import, node->symbol, cursor);
    if (node->kind == NODE_FUNCTION)
        return false;
    if (node->kind == NODE_VARIABLE)
        node->first = name;
    node->symbol->definition = node;
    return true;
}

ast_node *import_node(importer *import, CXCursor cursor)
{
    enum CXCursorKind kind = clang_getCursorKind(cursor);
    if (!clang_isExpression(kind) && !clang_isStatement(kind) && !clang_isDeclaration(kind))
        return NULL;
    ast_node *node = UNIT_NEW(import->unit, ast_node);
    CXType type = clang_getCursorType(cursor);
    node->kind = clang_isExpression(kind) ? NODE_OTHER : statement_kind(kind);
    node->type = node->converted = import_type(import, type);
    set_range(import, node, cursor);
    if (import->function && (type.kind == CXType_Dependent || clang_isInvalidDeclaration(cursor)))
        import->function->is_unreadable = true;
    if (clang_isDeclaration(kind) && !begin_declaration(import, node, cursor))
        return NULL;

    child_list children = {.import = import, .parent = node};
    clang_visitChildren(cursor, add_child, &children);
    if (!is_expression(node)) {
        shape_statement(import, node);
        return node;
    }
    node->initialises = children.designated;
    return shape_expression(import, node, cursor);
}
