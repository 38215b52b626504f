/* The HTML report: one file with no scripts and nothing to fetch. The advice comes first, then the
 * sweep's curves, then each point's charts and table. */
#include "reports.h"
#include "text.h"
#include "verdict.h"

static const char style[] =
    "body{margin:0;background:#f3f5f8;color:#1d2733;"
    "font:15px/1.5 system-ui,Helvetica,Arial,sans-serif}\n"
    "main{max-width:1220px;margin:auto;padding:24px 20px}\n"
    "h1{margin:0;font-size:22px}\n"
    "code,pre{font-family:ui-monospace,Menlo,Consolas,monospace;overflow-wrap:anywhere}\n"
    "header p,footer,.advice p{margin:2px 0 0;color:#5f6b7a}\n"
    "footer{margin-top:14px;font-size:13px}\n"
    ".card,svg{box-sizing:border-box;background:#fff;border:1px solid #dde2e9;border-radius:8px}\n"
    ".card{margin-top:14px;padding:12px 16px;overflow-x:auto}\n"
    ".advice{border-left:4px solid #1f6fd0}\n"
    ".advice div+div{margin-top:10px}\n"
    ".advice strong{font-size:18px;font-weight:600}\n"
    ".advice strong code{color:#1659ab}\n"
    "pre.card{border-left:4px solid #b3261e;font-size:13px}\n"
    ".good{color:#17704f}.bad{color:#b3261e}\n"
    ".charts{display:grid;gap:14px;margin-top:14px;"
    "grid-template-columns:repeat(auto-fit,minmax(min(100%,460px),1fr))}\n"
    "svg{width:100%;height:auto}\n"
    "svg:has(.curve:hover) .curve:not(:hover){opacity:.15}\n"
    "table{width:100%;border-collapse:collapse;font-size:14px;font-variant-numeric:tabular-nums}\n"
    "th,td{padding:4px 10px;text-align:right;white-space:nowrap}\n"
    "thead th{color:#5f6b7a;font-weight:500}\n"
    "tbody tr{border-top:1px solid #e9edf2}\n"
    "tbody th{font-weight:inherit}\n"
    "tr>:first-child,td:last-child{text-align:left}\n"
    ".leader{background:#eef5fd}.fastest{font-weight:600}\n"
    "summary{margin-top:14px;cursor:pointer;font-weight:600}\n";

static void append_row(GString *out, const study *results, const study_point *point,
                       const study_row *row)
{
    static const char *const classes[] = {
        [STANDING_BEHIND] = "", [STANDING_TIED] = "leader", [STANDING_FASTEST] = "leader fastest"};
    append_markup(out, "<tr class=\"%s\"><th scope=\"row\">%s</th>",
                  classes[standing_of(results, point, row)], row->name);
    if (row->problem) {
        append_markup(out, "<td class=\"bad\" colspan=\"%d\">%s</td></tr>\n", METRIC_COUNT + 2,
                      row->problem);
        return;
    }
    for (metric_id id = 0; id < METRIC_COUNT; id++) {
        estimate value = estimate_row(point, row, id);
        append_markup(out, "<td>%s</td>", format_quantity(value.median, metrics[id].unit).text);
        if (id == METRIC_RATE)
            append_markup(out, "<td>%s</td>", format_quantity(spread_of(value), UNIT_SHARE).text);
    }
    append_markup(out, "<td>%s</td></tr>\n", remark_on(results, point, row));
}

static void append_point(GString *out, const study *results, const study_point *point)
{
    g_string_append(out, "<div class=\"charts\">\n");
    write_rate_chart(out, results, point);
    write_time_chart(out, results, point);
    g_string_append(out, "</div>\n<div class=\"card\"><table>\n<thead><tr><th>strategy</th>");
    for (metric_id id = 0; id < METRIC_COUNT; id++) {
        append_markup(out, "<th title=\"%s\">%s</th>", metrics[id].title, metrics[id].heading);
        if (id == METRIC_RATE)
            g_string_append(out, "<th>spread</th>");
    }
    g_string_append(out, "<td></td></tr></thead>\n<tbody>\n");
    for (size_t i = 0; i < results->row_count; i++)
        append_row(out, results, point, &point->rows[i]);
    g_string_append(out, "</tbody></table></div>\n");
}

static void append_sweep(GString *out, const study *results)
{
    static const metric_id plotted[] = {METRIC_RATE, METRIC_EFFICIENCY, METRIC_SAVING_TIME,
                                        METRIC_PEAK_MEMORY};
    g_string_append(out, "<div class=\"charts\">\n");
    for (size_t i = 0; i < G_N_ELEMENTS(plotted); i++)
        write_sweep_chart(out, results, plotted[i]);
    g_string_append(out, "</div>\n");
    for (size_t p = 0; p < results->point_count; p++) {
        append_markup(out, "<details%s><summary><code>%s</code></summary>\n", p ? "" : " open",
                      results->points[p].flag);
        append_point(out, results, &results->points[p]);
        g_string_append(out, "</details>\n");
    }
}

static void append_advice(GString *out, const study *results)
{
    g_autoptr(GArray) all = advise(results);
    if (all->len == 0)
        return;
    g_string_append(out, "<section class=\"card advice\">\n");
    for (guint i = 0; i < all->len; i++) {
        const advice *item = &g_array_index(all, advice, i);
        if (item->condition)
            append_markup(out, "<div><strong>At %s, use", item->condition);
        else
            g_string_append(out, "<div><strong>Use");
        append_markup(out, " <code>%s</code></strong><p>%s</p></div>\n", item->flags, item->reason);
    }
    g_string_append(out, "</section>\n");
}

static void append_header(GString *out, const study *results)
{
    bool succeeded = study_succeeded(results);
    append_markup(out,
                  "<header><h1>Strategies for <code>%s</code></h1>\n"
                  "<p>Median of %u interleaved run%s. <span class=\"%s\">%s</span></p></header>\n",
                  results->command, results->repeats, results->repeats == 1 ? "" : "s",
                  succeeded ? "good" : "bad",
                  succeeded ? "Every run printed the sequential output."
                            : "Not every run printed the sequential output.");
    g_autofree char *problems = g_strchomp(describe_problems(results));
    if (*problems)
        append_markup(out, "<pre class=\"card\">%s</pre>\n", problems);
}

void write_page(GString *out, const study *results)
{
    append_markup(out,
                  "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                  "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                  "<title>twcc compare: %s</title>\n",
                  results->command);
    g_string_append_printf(out, "<style>\n%s</style>\n</head>\n<body>\n<main>\n", style);
    append_header(out, results);
    append_advice(out, results);
    if (results->swept_flag)
        append_sweep(out, results);
    else
        append_point(out, results, &results->points[0]);
    g_string_append(out,
                    "<footer>Spread is half the range of the rates. Efficiency is the share of "
                    "processed events that commit. Recovery is the time of one rollback. Peak "
                    "memory counts events, saved state and held output.</footer>\n"
                    "</main>\n</body>\n</html>\n");
}
