/* The figures that are reported, each worked out from the --stats of a row's runs. */
#ifndef TWCC_COMPARE_METRICS_H
#define TWCC_COMPARE_METRICS_H

#include <cJSON.h>
#include <stdbool.h>

typedef enum {
    METRIC_RATE,
    METRIC_SPEEDUP,
    METRIC_EFFICIENCY,
    METRIC_SAVING_TIME,
    METRIC_RECOVERY_TIME,
    METRIC_SAVED_BYTES,
    METRIC_PEAK_MEMORY,
    METRIC_COUNT
} metric_id;

typedef enum { UNIT_COUNT, UNIT_RATIO, UNIT_SHARE, UNIT_NANOSECONDS, UNIT_BYTES } unit;

typedef struct {
    const char *key;     /* in JSON and CSV */
    const char *heading; /* of a table's column */
    const char *title;   /* of a chart */
    unit unit;
    const char *numerator, *denominator; /* statistics; the second may be null */
} metric;

extern const metric metrics[METRIC_COUNT];

/* Over a row's runs. All three are NaN where the figure has no meaning, as for the recovery time of
 * runs that never rolled back. */
typedef struct {
    double median, lowest, highest;
} estimate;

/* `runs` and `sequential_runs` are arrays of --stats objects. */
estimate estimate_metric(metric_id id, const cJSON *runs, const cJSON *sequential_runs);
/* Half the range, as a share of the median. NaN for a single run. */
double spread_of(estimate value);

/* Whether the first runs' event rate is higher by more than noise. */
bool is_clearly_faster(const cJSON *runs, const cJSON *other_runs);
enum { FEWEST_REPEATS_TO_RANK = 3 };

/* 0 if the run has no such number. */
double statistic(const cJSON *run, const char *name);
double total_statistic(const cJSON *runs, const char *name);

typedef struct {
    char text[32];
} quantity;

/* Three significant digits and a unit, or "-" for NaN. The short form drops trailing zeros. */
quantity format_quantity(double value, unit kind);
quantity format_short_quantity(double value, unit kind);

#endif
