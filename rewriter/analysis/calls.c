/* Decides what kind of thing each call reaches, and so how clones must make it. */
#include "analysis/facts.h"

#include <string.h>

static const char unseen_remedy[] =
    "compile it with twcc, or mark its declaration TWC_WRITES(pointer, size) or TWC_IGNORE";

/* Builtins that are handed pointers, but write only locals through them, or nothing. */
static const char benign_builtins[] =
    " __builtin_va_start __builtin_va_end __builtin_va_copy __builtin_c23_va_start"
    " __builtin_prefetch __builtin_assume_aligned __builtin_expect __builtin_extract_return_addr"
    " __builtin_align_up __builtin_align_down __builtin_is_aligned __builtin_tgmath"
    " twc_type_generic ";

ast_node *callee_name(const ast_node *call)
{
    ast_node *callee = unwrapped(call->child);
    while (callee->kind == NODE_DEREFERENCE)
        callee = unwrapped(callee->child);
    return callee->kind == NODE_NAME && callee->symbol->kind == SYMBOL_FUNCTION ? callee : NULL;
}

bool is_called(const ast_node *name)
{
    const ast_node *call = name->parent;
    while (call && (call->kind == NODE_WRAPPER || call->kind == NODE_DEREFERENCE))
        call = call->parent;
    return call && call->kind == NODE_CALL && callee_name(call) == name;
}

bool is_event_pointer(const analysis *facts, const ast_type *type)
{
    const char *record = facts->target->event_record;
    return record && type->kind == TYPE_POINTER && type->target->name &&
           g_str_equal(type->target->name, record);
}

/* An empty template is a barrier to the optimiser. Its outputs are handled as other writes are. */
bool is_harmless_asm(const ast_unit *unit, const ast_node *statement)
{
    int at = statement->first;
    while (at < statement->last && token_of(unit, at)->kind != TOKEN_QUOTED)
        at++;
    return is_one_of(token_of(unit, at)->text, " \"\" \"nop\" \"pause\" ") &&
           token_of(unit, at + 1)->kind != TOKEN_QUOTED;
}

const api_function *find_api_function(const analysis *facts, const ast_symbol *callee)
{
    static const api_function unlisted = {.effect = API_LOGS};
    for (const api_function *api = facts->target->functions; api->name; api++)
        if (g_str_equal(api->name, callee->name))
            return api;
    return callee->in_library && g_str_has_prefix(callee->name, facts->target->api_prefix)
               ? &unlisted
               : NULL;
}

static bool is_builtin(const ast_symbol *callee)
{
    return g_str_has_prefix(callee->name, "__builtin_") ||
           g_str_has_prefix(callee->name, "__sync_") ||
           g_str_has_prefix(callee->name, "__atomic_") ||
           g_str_has_prefix(callee->name, "__c11_atomic_") ||
           g_str_equal(callee->name, "twc_type_generic");
}

static bool is_jump(const ast_symbol *callee)
{
    return is_one_of(callee->name, " setjmp _setjmp sigsetjmp __sigsetjmp longjmp _longjmp"
                                   " siglongjmp __builtin_setjmp __builtin_longjmp ");
}

/* A model may have a `time` or a `send` of its own, in another file. */
static void classify_listed(const analysis *facts, call_facts *call)
{
    const library_function *library = call->library;
    if (library->hazard) {
        call->hazard = unit_format(facts->unit, "'%s' %s", call->callee->name, library->hazard);
        call->remedy = library->remedy;
    }
    bool is_certain = call->callee->in_library || is_builtin(call->callee);
    if (library->wraps != WRAP_NEVER)
        call->kind = CALL_LIBRARY;
    else if (!is_certain)
        call->kind = CALL_EXTERNAL;
    else
        call->kind = library->hazard ? CALL_HAZARD : CALL_HARMLESS;
}

static call_kind kind_of_unlisted(const ast_symbol *callee)
{
    if (callee->definition || !callee->is_external)
        return callee->is_pure ? CALL_HARMLESS : CALL_HAZARD;
    return is_builtin(callee) ? CALL_HARMLESS : CALL_EXTERNAL;
}

call_facts *classify_function(const analysis *facts, ast_symbol *callee)
{
    call_facts *call = UNIT_NEW(facts->unit, call_facts);
    bool is_replaceable = callee->is_weak && callee->is_external;
    if (callee->alias_of && !is_replaceable)
        callee = callee->alias_of;
    call->callee = callee;
    const api_function *api = find_api_function(facts, callee);
    const library_function *library = find_library_function(callee->name);
    if (callee->is_ignored) {
        call->kind = CALL_HARMLESS;
    } else if (callee->written_argument) {
        call->kind = CALL_ANNOTATED;
    } else if (callee->function) {
        call->kind = is_replaceable ? CALL_EXTERNAL : CALL_DEFINED;
    } else if (api) {
        call->api = api;
        call->kind = CALL_API;
    } else if (is_jump(callee)) {
        call->kind = CALL_JUMP;
        call->hazard = unit_format(facts->unit, "'%s' uses a buffer from outside the handler",
                                   strstr(callee->name, "setjmp") ? "setjmp" : callee->name);
        call->remedy = "return instead, or keep the jmp_buf in a local variable of the handler";
    } else if ((!callee->definition || callee->in_library) && library) {
        call->library = library;
        classify_listed(facts, call);
    } else {
        call->kind = kind_of_unlisted(callee);
    }
    if (call->kind == CALL_HAZARD && !call->hazard) {
        call->hazard = unreadable_hazard(facts->unit, callee);
        call->remedy = unreadable_remedy;
    }
    return call;
}

static bool hands_over_writable(const ast_node *call)
{
    for (const ast_node *argument = call->child->next; argument; argument = argument->next) {
        node_kind kind = uncast(argument)->kind;
        if (argument->converted->lets_write && kind != NODE_STRING && kind != NODE_CONSTANT)
            return true;
    }
    return false;
}

/* A function that twcc never saw is trusted only if it looks like a pure computation. */
static void judge_unseen(const analysis *facts, const ast_node *node, call_facts *call)
{
    const char *why = NULL;
    if (hands_over_writable(node))
        why = "is handed a writable pointer";
    else if (node->type->kind == TYPE_VOID || !node->child->next)
        why = "must be called for its effects";
    if (!why || call->callee->is_pure)
        return;
    call->hazard =
        unit_format(facts->unit, "'%s' was not compiled by twcc, and %s", call->callee->name, why);
    call->remedy = unseen_remedy;
}

static bool is_overflow_builtin(const char *name)
{
    return g_str_has_prefix(name, "__builtin_") && g_str_has_suffix(name, "_overflow");
}

static void judge_builtin(const analysis *facts, const ast_node *node, call_facts *call)
{
    const char *name = call->callee->name;
    if (g_str_has_prefix(name, "__sync_") && node->child->next) {
        node->child->next->target_access = ACCESS_UPDATE;
    } else if (is_overflow_builtin(name)) {
        last_child(node)->target_access = ACCESS_WRITE;
    } else if (strstr(name, "rdtsc") || strstr(name, "cyclecounter") || strstr(name, "_rdrand")) {
        call->kind = CALL_HAZARD;
        call->hazard = unit_format(facts->unit, "'%s' gives a new answer each time", name);
        call->remedy = "use twc_now or the LP's random stream";
    } else if (!call->library && g_str_has_prefix(name, "__builtin_") &&
               !is_one_of(name, benign_builtins) && hands_over_writable(node)) {
        call->kind = CALL_HAZARD;
        call->hazard = unit_format(facts->unit, "'%s' is handed a writable pointer", name);
        call->remedy = "call it from a function marked TWC_WRITES(pointer, size) or TWC_IGNORE";
    }
}

static void judge_annotation(const analysis *facts, const ast_node *node, call_facts *call)
{
    const ast_node *pointer = call_argument(node, call->callee->written_argument);
    const ast_node *size = call_argument(node, call->callee->size_argument);
    if (pointer && pointer->converted->kind == TYPE_POINTER &&
        (call->callee->written_size || (size && size->converted->kind == TYPE_INTEGER)))
        return;
    call->kind = CALL_HAZARD;
    call->hazard = unit_format(facts->unit, "the TWC_WRITES on '%s' does not fit its arguments",
                               call->callee->name);
    call->remedy = "give the number of a pointer argument and of a size argument, counting from 1";
}

void classify_call(const analysis *facts, ast_node *call)
{
    const ast_node *name = callee_name(call);
    if (!name) {
        call->call = UNIT_NEW(facts->unit, call_facts);
        call->call->kind = CALL_INDIRECT;
        return;
    }
    call_facts *found = call->call = classify_function(facts, name->symbol);
    if (is_builtin(found->callee) && found->kind == CALL_HARMLESS)
        judge_builtin(facts, call, found);
    else if (found->kind == CALL_ANNOTATED)
        judge_annotation(facts, call, found);
    else if (found->kind == CALL_EXTERNAL && !found->library)
        judge_unseen(facts, call, found);
    else if (found->kind == CALL_HAZARD && found->callee->in_library &&
             found->callee->is_unreadable && !hands_over_writable(call))
        *found = (call_facts){.kind = CALL_HARMLESS, .callee = found->callee};
}
