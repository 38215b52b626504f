/* The forms in which results are written. Each appends to `out`. */
#ifndef TWCC_COMPARE_REPORTS_H
#define TWCC_COMPARE_REPORTS_H

#include "study.h"

void write_table(GString *out, const study *results);
void write_json(GString *out, const study *results);
void write_csv(GString *out, const study *results);
void write_page(GString *out, const study *results);

/* Each is a whole SVG document, which can also stand inside a page. */
void write_rate_chart(GString *out, const study *results, const study_point *point);
void write_time_chart(GString *out, const study *results, const study_point *point);
void write_sweep_chart(GString *out, const study *results, metric_id id);

#endif
