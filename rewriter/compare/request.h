/* The command line of `twcc compare`. */
#ifndef TWCC_COMPARE_REQUEST_H
#define TWCC_COMPARE_REQUEST_H

#include "metrics.h"

#include <glib.h>

typedef enum { REPORT_JSON, REPORT_CSV, REPORT_HTML, REPORT_SVG, REPORT_COUNT } report_kind;

typedef struct {
    char **command;
    unsigned repeats;
    double time_limit; /* 0 to derive it from the sequential run */
    GStrv strategies;  /* null for all */
    char *swept_flag;  /* without dashes; null if there is no sweep */
    GStrv swept_values;
    const char *report_path[REPORT_COUNT]; /* null if not wanted; "-" is stdout */
    metric_id plotted;                     /* by the SVG of a sweep */
} compare_request;

/* Exits after --help or an error. */
compare_request parse_request(int argc, char **argv);
void clear_request(compare_request *request);

#endif
