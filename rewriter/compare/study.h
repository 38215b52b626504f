/* The results of a comparison. It has a point for each value of the swept flag, or just one, and
 * each point has a row for the sequential run and then one for each strategy.
 * Every string here is printable. */
#ifndef TWCC_COMPARE_STUDY_H
#define TWCC_COMPARE_STUDY_H

#include "request.h"

typedef enum {
    ROW_OK,
    ROW_DIFFERS,
    ROW_CRASHED,
    ROW_FAILED,
    ROW_TIMED_OUT,
    ROW_SKIPPED /* there is no sequential output to compare with */
} row_status;

typedef struct {
    const char *name;
    row_status status;
    char *problem;   /* a few words, if the status is not ROW_OK */
    char *detail;    /* indented lines: the first difference, or the end of stderr. May be null */
    cJSON *runs;     /* their --stats objects; emptied by a failure */
    bool serialised; /* a run met something that forced it to go on sequentially */
} study_row;

typedef struct {
    char *value; /* of the swept flag, or null */
    char *flag;  /* --FLAG=VALUE as typed in a shell, or null */
    study_row *rows;
    const char *expected_path;
    double sequential_seconds; /* of the whole process */
} study_point;

typedef struct {
    char *command;
    char *swept_flag;   /* or null */
    bool sweeps_tuning; /* a runtime flag that leaves the model's work as it is */
    unsigned repeats;
    study_point *points;
    size_t point_count, row_count;
} study;

/* Makes every run. */
study run_study(const compare_request *request);
void clear_study(study *results);

estimate estimate_row(const study_point *point, const study_row *row, metric_id id);
bool study_succeeded(const study *results);
const char *status_name(row_status status);

#endif
