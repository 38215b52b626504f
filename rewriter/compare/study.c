/* Runs go in rounds, each with one run of every row, so that a slow minute on the machine falls on
 * all rows alike. Each round starts at a different row, so that none always follows the same one.
 * A row that fails is not run again. */
#include "study.h"

#include "model.h"
#include "progress.h"
#include "text.h"
#include "tool/files.h"
#include "tool/report.h"
#include "tool/words.h"

#include <math.h>

enum { SHORTEST_TIME_LIMIT = 30, TIME_LIMIT_FACTOR = 50 };

typedef struct {
    const compare_request *request;
    model subject;
    progress bar;
    const char *actual_path;
} runner;

static void fail_row(study_row *row, row_status status, char *problem, char *detail)
{
    row->status = status;
    row->problem = problem;
    g_free(row->detail);
    row->detail = detail;
    cJSON_Delete(row->runs);
    row->runs = cJSON_CreateArray();
}

static double time_limit_of(const runner *self, const study_point *point)
{
    if (self->request->time_limit > 0)
        return self->request->time_limit;
    if (point->sequential_seconds == 0)
        return INFINITY;
    return ceil(MAX(SHORTEST_TIME_LIMIT, TIME_LIMIT_FACTOR * point->sequential_seconds));
}

static bool has_text(const cJSON *stats, const char *name, const char *text)
{
    return g_strcmp0(cJSON_GetStringValue(cJSON_GetObjectItem(stats, name)), text) == 0;
}

/* Sets *problem unless the run ended well. */
static row_status judge_ending(process_result result, double time_limit, const cJSON *stats,
                               const char *strategy, char **problem)
{
    if (result.timed_out) {
        *problem = g_strdup_printf("timed out after %g s (see --timeout)", time_limit);
        return ROW_TIMED_OUT;
    }
    if (result.signal) {
        *problem = g_strdup_printf("crashed: %s", g_strsignal(result.signal));
        return ROW_CRASHED;
    }
    if (result.status != 0)
        *problem = g_strdup_printf("failed with exit status %d", result.status);
    else if (!cJSON_IsObject(stats))
        *problem = g_strdup("failed: wrote no statistics");
    else if (strategy
                 ? !has_text(stats, "strategy", strategy) || !has_text(stats, "mode", "optimistic")
                 : !has_text(stats, "mode", "sequential"))
        *problem = g_strdup("failed: the command sets its own --mode or --strategy");
    return *problem ? ROW_FAILED : ROW_OK;
}

static void keep_run(const runner *self, study_row *row, cJSON *stats)
{
    if (cJSON_IsTrue(cJSON_GetObjectItem(stats, "serialised")) && !row->serialised) {
        row->serialised = true;
        row->detail = tail_of_file(self->subject.errors_path);
    }
    cJSON_AddItemToArray(row->runs, stats);
}

static void run_once(runner *self, study_point *point, study_row *row, const char *swept_value)
{
    const char *strategy = row == point->rows ? NULL : row->name;
    bool is_reference = point->sequential_seconds == 0;
    process_setup setup = {.output = is_reference ? point->expected_path : self->actual_path,
                           .time_limit = time_limit_of(self, point),
                           .while_waiting = draw_progress,
                           .context = &self->bar};
    g_snprintf(self->bar.label, sizeof self->bar.label, "%s %s", row->name,
               point->flag ? point->flag : "");
    draw_progress(&self->bar);

    cJSON *stats = NULL;
    gint64 start = g_get_monotonic_time();
    process_result result = run_model(&self->subject, strategy, swept_value, setup, &stats);
    if (is_reference)
        point->sequential_seconds = (double)(g_get_monotonic_time() - start + 1) / G_USEC_PER_SEC;

    char *problem = NULL, *difference = NULL;
    row_status status = judge_ending(result, setup.time_limit, stats, strategy, &problem);
    if (status == ROW_OK && !is_reference)
        difference = first_difference(point->expected_path, strategy ? "sequential" : "first run",
                                      setup.output, strategy ? strategy : "later run");
    if (status != ROW_OK)
        fail_row(row, status, problem, tail_of_file(self->subject.errors_path));
    else if (difference)
        fail_row(row, ROW_DIFFERS,
                 g_strdup(strategy ? "output differs" : "output differs from run to run"),
                 difference);
    else
        keep_run(self, row, g_steal_pointer(&stats));
    cJSON_Delete(stats);
}

static void run_round(runner *self, study *results, unsigned round)
{
    announce_round(round, results->repeats);
    for (size_t p = 0; p < results->point_count; p++) {
        study_point *point = &results->points[p];
        for (size_t i = 0; i < results->row_count; i++, self->bar.done++) {
            study_row *row = &point->rows[(i + round) % results->row_count];
            if (row->status != ROW_OK)
                continue;
            if (round == 0 && point->rows[0].status != ROW_OK)
                fail_row(row, ROW_SKIPPED, g_strdup("not run"), NULL);
            else
                run_once(self, point, row, point->flag ? self->request->swept_values[p] : NULL);
        }
    }
}

static GPtrArray *row_names(const compare_request *request, const model *subject)
{
    GPtrArray *names = new_words();
    char **known = words_of(subject->strategies);
    add_word(names, "sequential");
    for (char **name = request->strategies ? request->strategies : known; *name; name++) {
        if (g_strv_contains((const char *const *)known, *name))
            add_word(names, *name);
        else if (!g_str_equal(*name, "sequential"))
            fatal("unknown strategy '%s'; the model has %s", *name, g_strjoinv(", ", known));
    }
    return names;
}

static study_point new_point(const char *flag, const char *value, const GPtrArray *names)
{
    study_point point = {.rows = g_new0(study_row, names->len),
                         .expected_path = scratch_path("expected")};
    for (guint i = 0; i < names->len; i++) {
        point.rows[i].name = g_intern_string(words_of(names)[i]);
        point.rows[i].runs = cJSON_CreateArray();
    }
    if (flag) {
        g_autofree char *quoted = quote_word(value);
        g_autofree char *spelling = g_strdup_printf("--%s=%s", flag, quoted);
        point.value = printable_string(value);
        point.flag = printable_string(spelling);
    }
    return point;
}

static study new_study(const compare_request *request, const model *subject)
{
    g_autoptr(GPtrArray) names = row_names(request, subject);
    g_autofree char *command = join_words(words_of(subject->command));
    const char *flag = request->swept_flag;
    study results = {.command = printable_string(command),
                     .swept_flag = flag ? printable_string(flag) : NULL,
                     .sweeps_tuning = subject->sweeps_tuning,
                     .repeats = request->repeats,
                     .point_count = flag ? g_strv_length(request->swept_values) : 1,
                     .row_count = names->len};
    results.points = g_new0(study_point, results.point_count);
    for (size_t p = 0; p < results.point_count; p++)
        results.points[p] = new_point(flag, flag ? request->swept_values[p] : NULL, names);
    return results;
}

study run_study(const compare_request *request)
{
    runner self = {request, open_model(request), .actual_path = scratch_path("actual")};
    study results = new_study(request, &self.subject);
    self.bar = start_progress(results.repeats * results.point_count * results.row_count);
    for (unsigned round = 0; round < results.repeats; round++)
        run_round(&self, &results, round);
    erase_progress();
    close_model(&self.subject);
    return results;
}

void clear_study(study *results)
{
    for (size_t p = 0; p < results->point_count; p++) {
        study_point *point = &results->points[p];
        for (size_t i = 0; i < results->row_count; i++) {
            g_free(point->rows[i].problem);
            g_free(point->rows[i].detail);
            cJSON_Delete(point->rows[i].runs);
        }
        g_free(point->rows);
        g_free(point->value);
        g_free(point->flag);
    }
    g_free(results->points);
    g_free(results->command);
    g_free(results->swept_flag);
}

estimate estimate_row(const study_point *point, const study_row *row, metric_id id)
{
    return estimate_metric(id, row->runs, point->rows[0].runs);
}

bool study_succeeded(const study *results)
{
    for (size_t p = 0; p < results->point_count; p++) {
        for (size_t i = 0; i < results->row_count; i++) {
            if (results->points[p].rows[i].status != ROW_OK)
                return false;
        }
    }
    return true;
}

const char *status_name(row_status status)
{
    static const char *const names[] = {
        [ROW_OK] = "ok",         [ROW_DIFFERS] = "differs",     [ROW_CRASHED] = "crashed",
        [ROW_FAILED] = "failed", [ROW_TIMED_OUT] = "timed out", [ROW_SKIPPED] = "skipped"};
    return names[status];
}
