/* One figure against the swept flag: a curve for each row, named at its right end.
 *
 * Rising numbers are placed to scale, on a logarithmic one if they span a wide range. Any other
 * values are evenly spaced. A failed run leaves a gap in its curve. */
#include "reports.h"
#include "svg.h"
#include "text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    PLOT_LEFT = 72,
    PLOT_RIGHT = CHART_WIDTH - 116,
    PLOT_INSET = 14,
    PLOT_TOP = CHART_TOP + 6,
    PLOT_BOTTOM = 322,
    CHART_HEIGHT = PLOT_BOTTOM + 52,
    NAME_HEIGHT = 14,
    WIDE_RANGE = 12,
};

static const char *const palette[] = {"#d1495b", "#1f6fd0", "#c77f00", "#2a9d78", "#8d5fb8",
                                      "#8c5a3c", "#d4569f", "#1596b0", "#74880f", INK_COLOUR};

typedef struct {
    const study *results;
    metric_id id;
    double *x; /* of each point */
    bool logarithmic;
    double y_scale;
} plot;

/* A number with an optional size suffix, as the runtime's flags take; NaN for anything else. */
static double numeric_value(const char *text)
{
    static const char suffixes[] = "KMGT";
    char *rest = NULL;
    double value = g_ascii_strtod(text, &rest);
    const char *suffix = *rest ? strchr(suffixes, g_ascii_toupper(*rest)) : NULL;
    if (rest == text || !isfinite(value) || (*rest && !suffix))
        return NAN;
    return suffix ? ldexp(value, 10 * (int)(suffix - suffixes + 1)) : value;
}

static void place_points(plot *self)
{
    size_t count = self->results->point_count;
    double *x = self->x;
    bool rising = true;
    for (size_t p = 0; p < count; p++) {
        x[p] = numeric_value(self->results->points[p].value);
        rising = rising && (p == 0 || x[p] > x[p - 1]);
    }
    self->logarithmic = rising && x[0] > 0 && x[count - 1] >= WIDE_RANGE * x[0];
    for (size_t p = 0; p < count; p++)
        x[p] = self->logarithmic ? log(x[p]) : rising ? x[p] : (double)p;
    double first = x[0], span = x[count - 1] - first;
    for (size_t p = 0; p < count; p++) {
        double share = span > 0 ? (x[p] - first) / span : 0.5;
        x[p] = PLOT_LEFT + PLOT_INSET + share * (PLOT_RIGHT - PLOT_LEFT - 2 * PLOT_INSET);
    }
}

static estimate value_at(const plot *self, size_t point, size_t row)
{
    const study_point *place = &self->results->points[point];
    return estimate_row(place, &place->rows[row], self->id);
}

static double y_of(const plot *self, double value)
{
    return PLOT_BOTTOM - value * self->y_scale;
}

static const char *colour_of(size_t row)
{
    return row == 0 ? SEQUENTIAL_COLOUR : palette[(row - 1) % G_N_ELEMENTS(palette)];
}

static void draw_value_axis(GString *out, plot *self)
{
    double highest = 0;
    for (size_t p = 0; p < self->results->point_count; p++) {
        for (size_t row = 0; row < self->results->row_count; row++)
            highest = fmax(highest, value_at(self, p, row).highest);
    }
    axis values = axis_reaching(highest, metrics[self->id].unit);
    self->y_scale = (PLOT_BOTTOM - PLOT_TOP) / (values.step * values.steps);
    for (int i = 0; i <= values.steps; i++) {
        double y = y_of(self, i * values.step);
        draw_line(out, PLOT_LEFT, y, PLOT_RIGHT, y, i ? GRID_COLOUR : SEQUENTIAL_COLOUR);
        draw_text(out, PLOT_LEFT - 8, y, "end", FAINT_INK_COLOUR,
                  format_short_quantity(i * values.step, metrics[self->id].unit).text);
    }
}

static void draw_flag_axis(GString *out, const plot *self)
{
    double free_from = 0;
    for (size_t p = 0; p < self->results->point_count; p++) {
        const char *value = self->results->points[p].value;
        double half = (double)g_utf8_strlen(value, -1) * CHARACTER_WIDTH / 2 + 2;
        draw_line(out, self->x[p], PLOT_BOTTOM, self->x[p], PLOT_BOTTOM + 4, SEQUENTIAL_COLOUR);
        if (self->x[p] - half >= free_from) {
            draw_text(out, self->x[p], PLOT_BOTTOM + 15, "middle", FAINT_INK_COLOUR, value);
            free_from = self->x[p] + half;
        }
    }
    g_autofree char *name = g_strdup_printf("--%s%s", self->results->swept_flag,
                                            self->logarithmic ? " (log scale)" : "");
    draw_text(out, (PLOT_LEFT + PLOT_RIGHT) / 2.0, PLOT_BOTTOM + 35, "middle", INK_COLOUR, name);
}

typedef struct {
    size_t row;
    double end_x, end_y; /* of the curve */
    double name_y;
} curve;

static void draw_curve(GString *out, const plot *self, const curve *line)
{
    const char *colour = colour_of(line->row),
               *name = self->results->points[0].rows[line->row].name;
    g_autoptr(GString) path = g_string_new(NULL);
    append_markup(out, "<g class=\"curve\" fill=\"%s\">\n", colour);
    bool joined = false;
    for (size_t p = 0; p < self->results->point_count; p++) {
        estimate value = value_at(self, p, line->row);
        if (!isnan(value.median)) {
            double x = self->x[p], y = y_of(self, value.median);
            g_string_append_printf(path, "%c%.1f %.1f", joined ? 'L' : 'M', x, y);
            append_markup(out,
                          "<path d=\"M%.1f %.1fV%.1f\" stroke=\"%s\" stroke-width=\"3\" "
                          "opacity=\".25\"/><circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\">"
                          "<title>%s at %s: %s</title></circle>\n",
                          x, y_of(self, value.lowest), y_of(self, value.highest), colour, x, y,
                          name, self->results->points[p].flag,
                          format_quantity(value.median, metrics[self->id].unit).text);
        }
        joined = !isnan(value.median);
    }
    append_markup(out,
                  "<path d=\"%s\" fill=\"none\" stroke=\"%s\" stroke-width=\"2\" "
                  "stroke-linejoin=\"round\" stroke-dasharray=\"%s\"/>\n"
                  "<path d=\"M%.1f %.1fL%d %.1f\" stroke=\"%s\" stroke-dasharray=\"1 2\"/>\n",
                  path->str, colour, line->row == 0 ? "5 4" : "none", line->end_x, line->end_y,
                  PLOT_RIGHT + 12, line->name_y, colour);
    draw_text(out, PLOT_RIGHT + 16, line->name_y, "start", colour, name);
    g_string_append(out, "</g>\n");
}

static int higher_first(const void *one, const void *other)
{
    double a = ((const curve *)one)->end_y, b = ((const curve *)other)->end_y;
    return (a > b) - (a < b);
}

/* Pushes names down until none overlap, then back up from the foot of the plot. */
static void place_names(curve *curves, size_t count)
{
    qsort(curves, count, sizeof *curves, higher_first);
    for (size_t i = 0; i < count; i++)
        curves[i].name_y = fmax(curves[i].end_y, i ? curves[i - 1].name_y + NAME_HEIGHT : 0);
    for (size_t i = count; i-- > 0;) {
        double limit = i + 1 < count ? curves[i + 1].name_y - NAME_HEIGHT : PLOT_BOTTOM;
        curves[i].name_y = fmin(curves[i].name_y, limit);
    }
}

static void draw_curves(GString *out, const plot *self)
{
    curve *curves = g_new(curve, self->results->row_count);
    size_t count = 0;
    for (size_t row = 0; row < self->results->row_count; row++) {
        for (size_t p = self->results->point_count; p-- > 0;) {
            double last = value_at(self, p, row).median;
            if (!isnan(last)) {
                curves[count++] = (curve){row, self->x[p], y_of(self, last), 0};
                break;
            }
        }
    }
    place_names(curves, count);
    for (size_t i = count; i-- > 0;)
        draw_curve(out, self, &curves[i]);
    g_free(curves);
}

void write_sweep_chart(GString *out, const study *results, metric_id id)
{
    plot self = {results, id, .x = g_new0(double, results->point_count)};
    place_points(&self);
    begin_chart(out, CHART_HEIGHT, metrics[id].title, results->command);
    draw_value_axis(out, &self);
    draw_flag_axis(out, &self);
    draw_curves(out, &self);
    end_chart(out);
    g_free(self.x);
}
