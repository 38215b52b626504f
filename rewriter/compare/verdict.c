/* A row ties unless the fastest is clearly faster. Of tied rows the default strategy is advised,
 * since a flag that gains nothing measurable is not worth typing. */
#include "verdict.h"

#include <math.h>

static const char default_strategy[] = "auto";
static const double shortest_telling_run = 0.02; /* seconds */

typedef struct {
    const study_point *point;
    const study_row *row;
} entry;

static double rate_of(entry contender)
{
    return estimate_row(contender.point, contender.row, METRIC_RATE).median;
}

static int faster_first(const void *one, const void *other)
{
    double a = rate_of(*(const entry *)one), b = rate_of(*(const entry *)other);
    return (a < b) - (a > b);
}

/* The fastest row of these points and those that tie with it, fastest first. A tuning flag does
 * nothing to a sequential run, so only one point's counts. */
static GArray *find_leaders(const study *results, const study_point *points, size_t count)
{
    GArray *leaders = g_array_new(false, false, sizeof(entry));
    bool has_sequential = false;
    for (const study_point *point = points; point < points + count; point++) {
        for (size_t i = has_sequential; i < results->row_count; i++) {
            entry contender = {point, &point->rows[i]};
            if (rate_of(contender) > 0)
                g_array_append_val(leaders, contender);
        }
        has_sequential = has_sequential || point->rows[0].status == ROW_OK;
    }
    g_array_sort(leaders, faster_first);
    for (guint i = leaders->len; i-- > 1;) {
        if (is_clearly_faster(g_array_index(leaders, entry, 0).row->runs,
                              g_array_index(leaders, entry, i).row->runs))
            g_array_remove_index(leaders, i);
    }
    return leaders;
}

standing standing_of(const study *results, const study_point *point, const study_row *row)
{
    g_autoptr(GArray) leaders = find_leaders(results, point, 1);
    for (guint i = 0; i < leaders->len; i++) {
        if (g_array_index(leaders, entry, i).row != row)
            continue;
        if (i == 0)
            return STANDING_FASTEST;
        return results->repeats < FEWEST_REPEATS_TO_RANK ? STANDING_BEHIND : STANDING_TIED;
    }
    return STANDING_BEHIND;
}

const char *remark_on(const study *results, const study_point *point, const study_row *row)
{
    static const char *const remarks[][2] = {
        [STANDING_BEHIND] = {"", "went sequential"},
        [STANDING_TIED] = {"tie", "tie; went sequential"},
        [STANDING_FASTEST] = {"fastest", "fastest; went sequential"},
    };
    return row->problem ? row->problem : remarks[standing_of(results, point, row)][row->serialised];
}

static bool is_sequential(entry contender)
{
    return contender.row == contender.point->rows;
}

static void append_name(GString *text, const study *results, entry contender)
{
    g_string_append(text, contender.row->name);
    if (results->sweeps_tuning && !is_sequential(contender))
        g_string_append_printf(text, " at %s", contender.point->flag);
}

static void append_ties(GString *text, const study *results, const GArray *leaders)
{
    enum { MOST_NAMED = 5 };
    if (results->repeats < FEWEST_REPEATS_TO_RANK) {
        g_string_append_printf(text, " It takes %d repeats to tell a lead from noise.",
                               FEWEST_REPEATS_TO_RANK);
        return;
    }
    for (guint i = 1; i < leaders->len && i <= MOST_NAMED; i++) {
        g_string_append(text, i == 1                  ? " Within noise, it is a tie with "
                              : i == leaders->len - 1 ? " and "
                                                      : ", ");
        append_name(text, results, g_array_index(leaders, entry, i));
    }
    if (leaders->len > MOST_NAMED + 1)
        g_string_append_printf(text, " and %u more", leaders->len - MOST_NAMED - 1);
    if (leaders->len > 1)
        g_string_append_c(text, '.');
}

/* A run that had to go sequential may as well start so. */
static entry choose(const study *results, const GArray *leaders)
{
    entry choice = g_array_index(leaders, entry, 0);
    for (guint i = 0; i < leaders->len && results->repeats >= FEWEST_REPEATS_TO_RANK; i++) {
        entry tied = g_array_index(leaders, entry, i);
        if (g_str_equal(tied.row->name, default_strategy)) {
            choice = tied;
            break;
        }
    }
    if (choice.row->serialised)
        choice.row = choice.point->rows;
    return choice;
}

static advice advice_from(const study *results, const GArray *leaders)
{
    entry fastest = g_array_index(leaders, entry, 0), choice = choose(results, leaders);
    GString *reason = g_string_new("The fastest was ");
    append_name(reason, results, fastest);
    g_string_append_printf(reason, ": %s events/s",
                           format_quantity(rate_of(fastest), UNIT_COUNT).text);
    double speedup = estimate_row(fastest.point, fastest.row, METRIC_SPEEDUP).median;
    if (!is_sequential(fastest) && !isnan(speedup))
        g_string_append_printf(reason, ", %s sequential",
                               format_quantity(speedup, UNIT_RATIO).text);
    g_string_append_c(reason, '.');
    append_ties(reason, results, leaders);

    GString *flags = g_string_new("--mode=sequential");
    if (!is_sequential(choice))
        g_string_printf(flags, "--strategy=%s", choice.row->name);
    if (!is_sequential(choice) && results->sweeps_tuning)
        g_string_append_printf(flags, " %s", choice.point->flag);
    if (choice.row != fastest.row && !is_sequential(choice))
        g_string_append_printf(reason, " So the default, %s, will do.", default_strategy);
    if (statistic(fastest.row->runs->child, "seconds") < shortest_telling_run)
        g_string_append(reason, " Runs this short mostly measure start-up: try a later --end.");
    return (advice){results->sweeps_tuning ? NULL : choice.point->flag, g_string_free(flags, false),
                    g_string_free(reason, false)};
}

static void clear_advice(void *element)
{
    advice *item = element;
    g_free(item->flags);
    g_free(item->reason);
}

GArray *advise(const study *results)
{
    GArray *all = g_array_new(false, false, sizeof(advice));
    g_array_set_clear_func(all, clear_advice);
    size_t together = results->sweeps_tuning ? results->point_count : 1;
    for (size_t p = 0; p < results->point_count; p += together) {
        g_autoptr(GArray) leaders = find_leaders(results, &results->points[p], together);
        if (leaders->len > 0) {
            advice item = advice_from(results, leaders);
            g_array_append_val(all, item);
        }
    }
    return all;
}

/* Rows that went wrong in the same words share the first one's paragraph. */
char *describe_problems(const study *results)
{
    GString *text = g_string_new(NULL);
    g_autoptr(GHashTable) shown = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t p = 0; p < results->point_count; p++) {
        const study_point *point = &results->points[p];
        for (const study_row *row = point->rows; row < point->rows + results->row_count; row++) {
            if (!row->detail || !*row->detail || !g_hash_table_add(shown, row->detail))
                continue;
            g_string_append_printf(text, "%s%s%s: %s\n%s\n", row->name, point->flag ? " at " : "",
                                   point->flag ? point->flag : "",
                                   row->problem ? row->problem : "went sequential", row->detail);
        }
    }
    return g_string_free(text, false);
}
