/* The report of --explain: how each function is undone under `reverse`, and what that costs. */
#include "emit/emit.h"

enum { UNBOUNDED = -1 };

static int bits_of_function(function_plan *plan);
static int most_bits(const undo_step *steps);

static int larger(int one, int other)
{
    return one == UNBOUNDED || other == UNBOUNDED ? UNBOUNDED : MAX(one, other);
}

static int total(int one, int other)
{
    return one == UNBOUNDED || other == UNBOUNDED || one > G_MAXINT - other ? UNBOUNDED
                                                                            : one + other;
}

static int bits_of_step(const undo_step *step)
{
    int widest = 0;
    switch (step->kind) {
    case STEP_RESTORE:
    case STEP_POP:
    case STEP_DECLARE:
        return (int)step->count;
    case STEP_CALL:
        return step->node->call->kind == CALL_DEFINED
                   ? bits_of_function(step->node->call->callee->function->plan)
                   : UNBOUNDED;
    case STEP_BRANCH:
        return total(!step->node && !step->popped,
                     larger(most_bits(step->body), most_bits(step->otherwise)));
    case STEP_SWITCH:
        for (const undo_step *arm = step->body; arm; arm = arm->next)
            widest = larger(widest, most_bits(arm->body));
        return total((int)step->count, widest);
    case STEP_COUNT_BACK:
        return most_bits(step->body) ? UNBOUNDED : 0;
    case STEP_BLOCK:
        return most_bits(step->body);
    case STEP_UNDO_LOG:
    case STEP_REPEAT:
        return UNBOUNDED;
    default:
        return 0;
    }
}

static int most_bits(const undo_step *steps)
{
    int bits = 0;
    for (; steps; steps = steps->next)
        bits = total(bits, bits_of_step(steps));
    return bits;
}

static int bits_of_function(function_plan *plan)
{
    if (!plan->is_counted) {
        plan->is_counted = true;
        plan->most_bits = UNBOUNDED; /* if it is recursive */
        plan->most_bits = most_bits(plan->steps);
    }
    return plan->most_bits;
}

static const char *bits_text(const ast_unit *unit, int bits)
{
    return bits < 0 ? "varies" : unit_format(unit, "%d bit%s", bits, bits == 1 ? "" : "s");
}

static int compare_remarks(const void *one, const void *other)
{
    return (*(remark *const *)one)->token - (*(remark *const *)other)->token;
}

static void explain_function(FILE *output, const ast_unit *unit, const function_facts *function)
{
    function_plan *plan = function->plan;
    const c_token *name = token_of(unit, function->symbol->name_token);
    g_autofree char *file = g_strcompress(name->file);
    int bits = bits_of_function(plan);
    fprintf(output, "%s:%d: %s: ", file, name->line, function->symbol->name);
    if (!plan->steps)
        fputs("nothing to undo\n", output);
    else if (bits == UNBOUNDED)
        fputs("the bits saved vary from call to call\n", output);
    else
        fprintf(output, "saves %s%s a call\n", bits ? "at most " : "", bits_text(unit, bits));

    g_ptr_array_sort(plan->remarks, compare_remarks);
    for (unsigned i = 0; i < plan->remarks->len; i++) {
        const remark *line = plan->remarks->pdata[i];
        fprintf(output, "%6d  %-8s %8s  %-40s  %s\n", token_of(unit, line->token)->line,
                line->verdict, bits_text(unit, line->bits), line->what, line->reason);
    }
}

void write_explanation(FILE *output, const analysis *facts)
{
    const char *separator = "";
    for (unsigned i = 0; i < facts->functions->len; i++) {
        const function_facts *function = facts->functions->pdata[i];
        if (!function->plan ||
            (!function->plan->steps && token_of(facts->unit, function->node->first)->in_library))
            continue;
        fputs(separator, output);
        explain_function(output, facts->unit, function);
        separator = "\n";
    }
    if (!*separator)
        fprintf(output, "%s: no event handler, and no function that one could call\n",
                facts->unit->job->source_path);
}
