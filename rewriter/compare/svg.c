/* Charts carry their own font and background, so that they read the same alone, in a dark viewer,
 * or in the page. */
#include "svg.h"

#include "text.h"

#include <math.h>

void begin_chart(GString *out, double height, const char *title, const char *subtitle)
{
    enum { LONGEST_SUBTITLE = 92 };
    append_markup(out,
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 %d %.0f\" width=\"%d\" "
                  "height=\"%.0f\" role=\"img\" aria-label=\"%s\" font-size=\"12\" "
                  "font-family=\"system-ui, Helvetica, Arial, sans-serif\">\n"
                  "<rect width=\"100%%\" height=\"100%%\" rx=\"8\" fill=\"#fff\"/>\n"
                  "<text x=\"%d\" y=\"27\" font-size=\"15\" font-weight=\"600\" fill=\"" INK_COLOUR
                  "\">%s</text>\n",
                  CHART_WIDTH, height, CHART_WIDTH, height, title, CHART_MARGIN, title);
    glong length = g_utf8_strlen(subtitle, -1);
    g_autofree char *start = g_utf8_substring(subtitle, 0, MIN(length, LONGEST_SUBTITLE));
    g_autofree char *line = g_strconcat(start, length > LONGEST_SUBTITLE ? "..." : "", NULL);
    draw_text(out, CHART_MARGIN, 42, "start", FAINT_INK_COLOUR, line);
}

void end_chart(GString *out)
{
    g_string_append(out, "</svg>\n");
}

void draw_text(GString *out, double x, double y, const char *anchor, const char *colour,
               const char *text)
{
    append_markup(out, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\" fill=\"%s\">%s</text>\n", x,
                  y + 4, anchor, colour, text);
}

void draw_line(GString *out, double x1, double y1, double x2, double y2, const char *colour)
{
    append_markup(out, "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"%s\"/>\n", x1, y1, x2, y2,
                  colour);
}

void draw_box(GString *out, double x, double y, double width, double height, const char *colour,
              const char *tip)
{
    append_markup(out,
                  "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"%s\">"
                  "<title>%s</title></rect>\n",
                  x, y, width, height, colour, tip);
}

axis axis_reaching(double highest, unit kind)
{
    enum { MOST_STEPS = 6 };
    if (!(highest > 0))
        return (axis){1, 1};
    double least = highest / MOST_STEPS, step = exp2(ceil(log2(least)));
    if (kind != UNIT_BYTES) {
        double power = pow(10, floor(log10(least)));
        step = power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
    }
    return (axis){step, (int)ceil(highest / step - 1e-9)};
}
