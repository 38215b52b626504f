/* The report for a terminal: a table for each point, what went wrong, and last the flags to use. */
#include "reports.h"
#include "verdict.h"

#include <string.h>

enum { NAME_WIDTH = 13, NARROWEST_COLUMN = 8 };

static void append_cell(GString *out, metric_id id, const char *text)
{
    int width = MAX((int)strlen(metrics[id].heading), NARROWEST_COLUMN);
    g_string_append_printf(out, "  %*s", width, text);
}

static void append_headings(GString *out)
{
    g_string_append_printf(out, "%-*s", NAME_WIDTH, "strategy");
    for (metric_id id = 0; id < METRIC_COUNT; id++) {
        append_cell(out, id, metrics[id].heading);
        if (id == METRIC_RATE)
            g_string_append(out, "  spread");
    }
    g_string_append_c(out, '\n');
}

static void append_row(GString *out, const study *results, const study_point *point,
                       const study_row *row)
{
    g_string_append_printf(out, "%-*s", NAME_WIDTH, row->name);
    for (metric_id id = 0; id < METRIC_COUNT && row->status == ROW_OK; id++) {
        estimate value = estimate_row(point, row, id);
        append_cell(out, id, format_quantity(value.median, metrics[id].unit).text);
        if (id == METRIC_RATE)
            g_string_append_printf(out, "  %6s",
                                   format_quantity(spread_of(value), UNIT_SHARE).text);
    }
    const char *remark = remark_on(results, point, row);
    g_string_append_printf(out, "%s%s\n", *remark ? "  " : "", remark);
}

static void append_advice(GString *out, const study *results)
{
    g_autoptr(GArray) all = advise(results);
    for (guint i = 0; i < all->len; i++) {
        const advice *item = &g_array_index(all, advice, i);
        if (item->condition)
            g_string_append_printf(out, "\n%s\nAt %s, use: %s\n", item->reason, item->condition,
                                   item->flags);
        else
            g_string_append_printf(out, "\n%s\nUse: %s\n", item->reason, item->flags);
    }
}

void write_table(GString *out, const study *results)
{
    g_string_append_printf(out, "%s: median of %u run%s\n\n", results->command, results->repeats,
                           results->repeats == 1 ? "" : "s");
    for (size_t p = 0; p < results->point_count; p++) {
        const study_point *point = &results->points[p];
        if (point->flag)
            g_string_append_printf(out, "%s\n", point->flag);
        append_headings(out);
        for (size_t i = 0; i < results->row_count; i++)
            append_row(out, results, point, &point->rows[i]);
        g_string_append_c(out, '\n');
    }
    g_autofree char *problems = describe_problems(results);
    g_string_append(out, problems);
    g_string_append(out, study_succeeded(results)
                             ? "All outputs agree.\n"
                             : "FAILED: not every run printed the sequential output.\n");
    append_advice(out, results);
}
