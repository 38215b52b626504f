/* The user's command, and how to run it with other flags. */
#ifndef TWCC_COMPARE_MODEL_H
#define TWCC_COMPARE_MODEL_H

#include "request.h"
#include "tool/process.h"

typedef struct {
    GPtrArray *command;     /* without the flags that compare sets */
    GPtrArray *strategies;  /* all that the model knows */
    const char *swept_flag; /* or null */
    bool sweeps_tuning;     /* see study.h */
    char *user_options;     /* TWC_OPTIONS as compare found it */
    char *input_path;
    const char *errors_path, *stats_path;
} model;

/* Asks the model for its strategies. It is a fatal error if it names none. */
model open_model(const compare_request *request);
void close_model(model *subject);

/* A null strategy means a sequential run. Leaves the run's stderr at errors_path. Sets *stats to
 * the run's statistics, or null if it wrote none. */
process_result run_model(const model *subject, const char *strategy, const char *swept_value,
                         process_setup setup, cJSON **stats);

#endif
