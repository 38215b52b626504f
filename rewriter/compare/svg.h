/* What the charts share: the frame, text, and axes with round steps. Lengths are in pixels. */
#ifndef TWCC_COMPARE_SVG_H
#define TWCC_COMPARE_SVG_H

#include "metrics.h"

#include <glib.h>

enum { CHART_WIDTH = 600, CHART_MARGIN = 16, CHART_TOP = 62, CHARACTER_WIDTH = 7 };

#define INK_COLOUR "#1d2733"
#define FAINT_INK_COLOUR "#5f6b7a"
#define GRID_COLOUR "#e4e8ee"
#define SEQUENTIAL_COLOUR "#8a94a2"
#define FAILURE_COLOUR "#b3261e"

/* Leaves the space above CHART_TOP to the titles. */
void begin_chart(GString *out, double height, const char *title, const char *subtitle);
void end_chart(GString *out);

/* `anchor` is "start", "middle" or "end"; y is the middle of the letters. */
void draw_text(GString *out, double x, double y, const char *anchor, const char *colour,
               const char *text);
void draw_line(GString *out, double x1, double y1, double x2, double y2, const char *colour);
/* `tip` shows on hovering. */
void draw_box(GString *out, double x, double y, double width, double height, const char *colour,
              const char *tip);

/* Runs from 0 to steps * step. */
typedef struct {
    double step;
    int steps;
} axis;

axis axis_reaching(double highest, unit kind);

#endif
