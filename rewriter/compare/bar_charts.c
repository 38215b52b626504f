/* The two charts of one point. They list the rows in the same order, so they can stand side by
 * side. */
#include "reports.h"
#include "svg.h"
#include "text.h"
#include "verdict.h"

#include <math.h>
#include <string.h>

enum { BARS_LEFT = 106, BARS_WIDTH = 412, ROW_HEIGHT = 26, BAR_HEIGHT = 17, FOOT_HEIGHT = 38 };

#define LEADER_COLOUR "#1f6fd0"
#define BEHIND_COLOUR "#a9c6ea"

static double row_middle(size_t index)
{
    return CHART_TOP + ((double)index + 0.5) * ROW_HEIGHT;
}

static double bars_bottom(const study *results)
{
    return CHART_TOP + (double)results->row_count * ROW_HEIGHT;
}

/* Returns whether the row has figures to draw. */
static bool draw_row_name(GString *out, const study_row *row, double y)
{
    draw_text(out, BARS_LEFT - 8, y, "end", INK_COLOUR, row->name);
    if (row->problem)
        draw_text(out, BARS_LEFT + 6, y, "start", FAILURE_COLOUR, row->problem);
    return !row->problem;
}

static void draw_rate(GString *out, estimate rate, double scale, double y, const char *colour)
{
    quantity median = format_quantity(rate.median, UNIT_COUNT);
    g_autofree char *tip = g_strdup_printf("%s events/s, from %s to %s", median.text,
                                           format_quantity(rate.lowest, UNIT_COUNT).text,
                                           format_quantity(rate.highest, UNIT_COUNT).text);
    double low = BARS_LEFT + rate.lowest * scale, high = BARS_LEFT + rate.highest * scale;
    draw_box(out, BARS_LEFT, y - BAR_HEIGHT / 2.0, rate.median * scale, BAR_HEIGHT, colour, tip);
    append_markup(out, "<path d=\"M%.1f %.1fv8m0 -4H%.1fm0 -4v8\" fill=\"none\" stroke=\"%s\"/>\n",
                  low, y - 4, high, INK_COLOUR);
    draw_text(out, CHART_WIDTH - CHART_MARGIN, y, "end", INK_COLOUR, median.text);
}

void write_rate_chart(GString *out, const study *results, const study_point *point)
{
    double highest = 0, bottom = bars_bottom(results);
    for (size_t i = 0; i < results->row_count; i++)
        highest = fmax(highest, estimate_row(point, &point->rows[i], METRIC_RATE).highest);
    axis rates = axis_reaching(highest, UNIT_COUNT);
    double scale = BARS_WIDTH / (rates.step * rates.steps);

    begin_chart(out, bottom + FOOT_HEIGHT, metrics[METRIC_RATE].title,
                "Median and range. Dark bars are the fastest and those within noise of it.");
    for (int i = 0; i <= rates.steps; i++) {
        double x = BARS_LEFT + i * rates.step * scale;
        draw_line(out, x, CHART_TOP, x, bottom + 4, GRID_COLOUR);
        draw_text(out, x, bottom + 16, "middle", FAINT_INK_COLOUR,
                  format_short_quantity(i * rates.step, UNIT_COUNT).text);
    }
    for (size_t i = 0; i < results->row_count; i++) {
        const study_row *row = &point->rows[i];
        estimate rate = estimate_row(point, row, METRIC_RATE);
        const char *colour = standing_of(results, point, row) != STANDING_BEHIND ? LEADER_COLOUR
                             : i == 0                                            ? SEQUENTIAL_COLOUR
                                                                                 : BEHIND_COLOUR;
        if (draw_row_name(out, row, row_middle(i)) && !isnan(rate.median))
            draw_rate(out, rate, scale, row_middle(i), colour);
    }
    end_chart(out);
}

typedef enum { KEPT, UNDONE, SAVING, RECOVERY, COMMIT, IDLE, PART_COUNT } time_part;

static const struct {
    const char *name, *colour, *statistic;
} parts[PART_COUNT] = {
    [KEPT] = {"events kept", "#2a9d78", "event_seconds"},
    [UNDONE] = {"events undone", "#d1495b", "event_seconds"},
    [SAVING] = {"saving", "#f0b23c", "save_seconds"},
    [RECOVERY] = {"recovery", "#8d5fb8", "recovery_seconds"},
    [COMMIT] = {"commit", "#5aa9d6", "commit_seconds"},
    [IDLE] = {"idle", "#cfd5dd", "idle_seconds"},
};

static void draw_time_parts(GString *out, const study_row *row, double y)
{
    double committed = total_statistic(row->runs, "committed");
    double kept = committed / total_statistic(row->runs, "processed");
    double seconds[PART_COUNT], total = 0;
    for (time_part part = 0; part < PART_COUNT; part++) {
        double share = part == KEPT ? kept : part == UNDONE ? 1 - kept : 1;
        seconds[part] = share * total_statistic(row->runs, parts[part].statistic);
        total += seconds[part];
    }
    if (!(total > 0)) {
        draw_text(out, BARS_LEFT + 6, y, "start", FAINT_INK_COLOUR, "not sampled");
        return;
    }
    double x = BARS_LEFT;
    for (time_part part = 0; part < PART_COUNT; part++) {
        double share = seconds[part] / total;
        g_autofree char *tip =
            g_strdup_printf("%s: %s", parts[part].name, format_quantity(share, UNIT_SHARE).text);
        draw_box(out, x, y - BAR_HEIGHT / 2.0, share * BARS_WIDTH, BAR_HEIGHT, parts[part].colour,
                 tip);
        x += share * BARS_WIDTH;
    }
    draw_text(out, CHART_WIDTH - CHART_MARGIN, y, "end", INK_COLOUR,
              format_quantity(1e9 * total / committed, UNIT_NANOSECONDS).text);
}

void write_time_chart(GString *out, const study *results, const study_point *point)
{
    enum { KEY_SIZE = 10, KEY_SPACE = 26 };
    double bottom = bars_bottom(results);
    begin_chart(out, bottom + FOOT_HEIGHT, "Where the time goes",
                "Shares of all threads' time, and its sum for each committed event.");
    for (size_t i = 0; i < results->row_count; i++) {
        if (draw_row_name(out, &point->rows[i], row_middle(i)))
            draw_time_parts(out, &point->rows[i], row_middle(i));
    }
    double x = BARS_LEFT, y = bottom + 16;
    for (time_part part = 0; part < PART_COUNT; part++) {
        draw_box(out, x, y - KEY_SIZE / 2.0, KEY_SIZE, KEY_SIZE, parts[part].colour,
                 parts[part].name);
        draw_text(out, x + KEY_SIZE + 4, y, "start", FAINT_INK_COLOUR, parts[part].name);
        x += KEY_SPACE + (double)strlen(parts[part].name) * CHARACTER_WIDTH;
    }
    end_chart(out);
}
