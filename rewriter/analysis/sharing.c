/* Spots globals that LPs plainly share: a location that is the same for every LP, and that handlers
 * overwrite, or both add to and read. Whatever this misses, the runtime finds when it happens. */
#include "analysis/warnings.h"

static const char remedy[] =
    "keep it in LP state, give each LP its own slot, or only add to it; else the run goes on "
    "sequentially from the first conflict, which --mode=verify reports";

/* The location as text, or null if an index may differ from LP to LP. */
static const char *fixed_location(const ast_unit *unit, const ast_node *lvalue)
{
    const ast_node *node = unwrapped(lvalue);
    if (node->kind == NODE_NAME)
        return node->symbol->kind == SYMBOL_GLOBAL ? unit_format(unit, "%p", (void *)node->symbol)
                                                   : NULL;
    bool is_field = node->kind == NODE_MEMBER && !node->is_arrow;
    bool is_element = node->kind == NODE_SUBSCRIPT && node->child->type->kind == TYPE_ARRAY &&
                      uncast(node->child->next)->has_value;
    const char *whole = is_field || is_element ? fixed_location(unit, node->child) : NULL;
    if (!whole)
        return NULL;
    return is_field ? unit_format(unit, "%s.%s", whole, node->symbol->name)
                    : unit_format(unit, "%s[%ld]", whole, uncast(node->child->next)->value);
}

static const ast_node *lvalue_of(const ast_node *use)
{
    const ast_node *pointer = uncast(use);
    if (use->access && !use->target_access)
        return use;
    if (pointer->type->kind == TYPE_ARRAY)
        return pointer;
    return pointer->kind == NODE_ADDRESS ? pointer->child : NULL;
}

/* The target of a sum, or its second mention in `x = x + e`. */
static bool is_part_of_sum(const ast_unit *unit, const ast_node *use)
{
    const ast_node *user = user_of(use);
    if (user->kind == NODE_BINARY)
        user = user_of(user);
    update sum;
    return match_sum(unit, user, &sum) && same_tokens(unit, sum.target, use) &&
           (!sum.amount || use->first < sum.amount->first || use->first > sum.amount->last);
}

static bool names_lp(const ast_node *expression, int depth)
{
    FOR_EACH_EVALUATED (node, expression) {
        const ast_symbol *symbol = node->symbol;
        if (symbol && is_one_of(symbol->name, " twc_self to self me id gid "))
            return true;
        if (symbol && depth > 0 && is_stable(symbol) && symbol->variable->initialiser &&
            names_lp(symbol->variable->initialiser, depth - 1))
            return true;
    }
    return false;
}

/* As under `if (twc_self() == 0)`, where one LP may have the global to itself. */
static bool may_be_for_one_lp(const ast_node *use)
{
    for (const ast_node *node = use; node->parent; node = node->parent) {
        if (node->role != ROLE_BODY || node->parent->kind != NODE_IF)
            continue;
        FOR_EACH_EVALUATED (test, node->parent->child)
            if (op_is(test, "==") && names_lp(test, 1))
                return true;
    }
    return false;
}

typedef struct {
    int overwrite, sum, read; /* the first use of each kind, counting from 1 */
    bool is_used_freely;      /* by code that any LP may run */
} location_uses;

static void note_use(const ast_unit *unit, const ast_node *use, int number, location_uses *uses)
{
    access_mode access = use->target_access ? use->target_access : use->access;
    int *first = access == ACCESS_READ ? &uses->read : &uses->overwrite;
    if (is_part_of_sum(unit, use))
        first = &uses->sum;
    if (!*first)
        *first = number;
    uses->is_used_freely |= !may_be_for_one_lp(use);
}

static void judge(const analysis *facts, const location_uses *found, const GPtrArray *uses,
                  const GPtrArray *users, GArray *findings)
{
    int culprit = found->overwrite ? found->overwrite : found->sum ? found->read : 0;
    if (!culprit || !found->is_used_freely)
        return;
    const ast_node *lvalue = lvalue_of(uses->pdata[culprit - 1]);
    const char *message =
        unit_format(facts->unit, "'%s' is shared by all LPs, and event handlers %s",
                    excerpt(facts->unit, lvalue),
                    found->overwrite ? "overwrite it" : "read it as well as add to it");
    finding shared = {users->pdata[culprit - 1], lvalue->first, message, remedy, NULL};
    g_array_append_val(findings, shared);
}

/* Functions that no handler here reaches are judged one by one, since some may only set up. */
void find_shared_globals(const analysis *facts, const GPtrArray *uses, const GPtrArray *users,
                         GHashTable *reached, GArray *findings)
{
    g_autoptr(GHashTable) locations = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free);
    for (unsigned i = 0; i < uses->len; i++) {
        const ast_node *lvalue = lvalue_of(uses->pdata[i]);
        const char *location = lvalue ? fixed_location(facts->unit, lvalue) : NULL;
        if (!location)
            continue;
        if (!g_hash_table_contains(reached, users->pdata[i]))
            location = unit_format(facts->unit, "%s in %p", location, users->pdata[i]);
        location_uses *found = g_hash_table_lookup(locations, location);
        if (!found)
            g_hash_table_insert(locations, (void *)location, found = g_new0(location_uses, 1));
        note_use(facts->unit, uses->pdata[i], (int)i + 1, found);
    }
    GHashTableIter each;
    g_hash_table_iter_init(&each, locations);
    for (void *found; g_hash_table_iter_next(&each, NULL, &found);)
        judge(facts, found, uses, users, findings);
}
