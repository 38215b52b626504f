/* Medians and ranks are used throughout, as one disturbed run should not move a result. */
#include "metrics.h"

#include <glib.h>
#include <math.h>
#include <stdio.h>

const metric metrics[METRIC_COUNT] = {
    [METRIC_RATE] = {"rate", "events/s", "Committed events per second", UNIT_COUNT, "committed",
                     "seconds"},
    [METRIC_SPEEDUP] = {"speedup", "speed-up", "Speed-up over the sequential run", UNIT_RATIO,
                        "committed", "seconds"},
    [METRIC_EFFICIENCY] = {"efficiency", "efficiency", "Share of processed events that commit",
                           UNIT_SHARE, "committed", "processed"},
    [METRIC_SAVING_TIME] = {"saving_ns", "saving/event", "Saving time per event", UNIT_NANOSECONDS,
                            "save_seconds", "processed"},
    [METRIC_RECOVERY_TIME] = {"recovery_ns", "recovery", "Recovery time per rollback",
                              UNIT_NANOSECONDS, "recovery_seconds", "rollbacks"},
    [METRIC_SAVED_BYTES] = {"saved_bytes_per_event", "saved/event", "Bytes saved per event",
                            UNIT_BYTES, "saved_bytes", "processed"},
    [METRIC_PEAK_MEMORY] = {"peak_memory", "peak memory", "Peak memory", UNIT_BYTES, "peak_memory",
                            NULL},
};

double statistic(const cJSON *run, const char *name)
{
    const cJSON *item = cJSON_GetObjectItemCaseSensitive(run, name);
    return cJSON_IsNumber(item) ? item->valuedouble : 0;
}

double total_statistic(const cJSON *runs, const char *name)
{
    double total = 0;
    for (const cJSON *run = runs->child; run; run = run->next)
        total += statistic(run, name);
    return total;
}

static double measure(metric_id id, const cJSON *run)
{
    const metric *figure = &metrics[id];
    double denominator = figure->denominator ? statistic(run, figure->denominator) : 1;
    double scale = figure->unit == UNIT_NANOSECONDS ? 1e9 : 1;
    return denominator > 0 ? scale * statistic(run, figure->numerator) / denominator : NAN;
}

static int compare_doubles(const void *one, const void *other)
{
    double a = *(const double *)one, b = *(const double *)other;
    return (a > b) - (a < b);
}

estimate estimate_metric(metric_id id, const cJSON *runs, const cJSON *sequential_runs)
{
    double base =
        id == METRIC_SPEEDUP ? estimate_metric(METRIC_RATE, sequential_runs, NULL).median : 1;
    g_autoptr(GArray) values = g_array_new(false, false, sizeof(double));
    for (const cJSON *run = runs->child; run; run = run->next) {
        double value = measure(id, run) / base;
        if (isfinite(value))
            g_array_append_val(values, value);
    }
    if (values->len == 0)
        return (estimate){NAN, NAN, NAN};
    g_array_sort(values, compare_doubles);
    const double *sorted = &g_array_index(values, double, 0);
    guint count = values->len;
    return (estimate){(sorted[(count - 1) / 2] + sorted[count / 2]) / 2, sorted[0],
                      sorted[count - 1]};
}

double spread_of(estimate value)
{
    return value.highest > value.lowest ? (value.highest - value.lowest) / 2 / value.median : NAN;
}

/* A Mann-Whitney test at the 5% level, which takes three runs a side to pass. A gap below 2% is a
 * tie however steady it is: code placement alone moves a rate by that much. One disturbed run in
 * five fails the test, so a median well above the other's best run counts too. */
bool is_clearly_faster(const cJSON *runs, const cJSON *other_runs)
{
    const double critical_z = 1.96, least_gain = 1.02, plain_gain = 1.2;
    double wins = 0;
    for (const cJSON *run = runs->child; run; run = run->next) {
        for (const cJSON *other = other_runs->child; other; other = other->next)
            wins += measure(METRIC_RATE, run) > measure(METRIC_RATE, other);
    }
    double m = cJSON_GetArraySize(runs), n = cJSON_GetArraySize(other_runs);
    double z = (wins - m * n / 2) / sqrt(m * n * (m + n + 1) / 12);
    double rate = estimate_metric(METRIC_RATE, runs, NULL).median;
    estimate other = estimate_metric(METRIC_RATE, other_runs, NULL);
    return (z >= critical_z && rate > least_gain * other.median) ||
           (m >= FEWEST_REPEATS_TO_RANK && rate > plain_gain * other.highest);
}

static quantity format_with(double value, unit kind, bool drops_zeros)
{
    static const struct {
        double scale, step;
        const char *suffixes[5];
    } units[] = {
        [UNIT_COUNT] = {1, 1000, {"", "k", "M", "G"}},
        [UNIT_RATIO] = {1, 1, {"x"}},
        [UNIT_SHARE] = {100, 1, {"%"}},
        [UNIT_NANOSECONDS] = {1, 1000, {" ns", " us", " ms", " s"}},
        [UNIT_BYTES] = {1, 1024, {" B", " KiB", " MiB", " GiB"}},
    };
    quantity result = {"-"};
    if (!isfinite(value))
        return result;
    const char *const *suffix = units[kind].suffixes;
    for (value *= units[kind].scale; round(value) >= units[kind].step && suffix[1]; suffix++)
        value /= units[kind].step;
    int decimals = value == 0 || value >= 99.95 ? 0 : value >= 9.995 || kind == UNIT_SHARE ? 1 : 2;
    if (drops_zeros)
        snprintf(result.text, sizeof result.text, "%.4g%s", value, *suffix);
    else
        snprintf(result.text, sizeof result.text, "%.*f%s", decimals, value, *suffix);
    return result;
}

quantity format_quantity(double value, unit kind)
{
    return format_with(value, kind, false);
}

quantity format_short_quantity(double value, unit kind)
{
    return format_with(value, kind, true);
}
