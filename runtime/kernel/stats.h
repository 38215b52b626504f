/* What a run did: the --stats file, the progress line and the summary. */
#ifndef TWC_KERNEL_STATS_H
#define TWC_KERNEL_STATS_H

#include <stdbool.h>
#include <stdint.h>

#define TWC_COUNTERS(X)                                                                            \
    X(committed)                                                                                   \
    X(processed)                                                                                   \
    X(rolled_back)                                                                                 \
    X(rollbacks)                                                                                   \
    X(stragglers)                                                                                  \
    X(coasted)                                                                                     \
    X(checkpoints)                                                                                 \
    X(saved_bytes)                                                                                 \
    X(antimessages)                                                                                \
    X(tokens)                                                                                      \
    X(reused_sends)                                                                                \
    X(cancelbacks)                                                                                 \
    X(pruned)                                                                                      \
    X(suspensions)

#define TWC_ACTIVITIES(X) X(event) X(save) X(recovery) X(commit) X(idle)

typedef struct {
#define X(name) uint64_t name;
    TWC_COUNTERS(X)
#undef X
#define X(name) double name##_ns;
    TWC_ACTIVITIES(X)
#undef X
} twc_counters;

typedef enum {
    TWC_RUNNING,
    TWC_REACHED_END,
    TWC_RAN_OUT,
    TWC_STOPPED,
    TWC_ALL_VOTED,
    TWC_INTERRUPTED,
    TWC_FAILED
} twc_ending;

typedef struct {
    twc_counters counters;
    int64_t peak_memory;
    uint64_t gvt_rounds, rebalances;
    unsigned threads, ranks;
    double started, seconds; /* `seconds` is 0 until the last event has run */
    double end_time;         /* of the latest committed event */
    twc_ending ending;
    bool serialised; /* the model does something that speculation cannot undo */
} twc_statistics;

extern twc_statistics twc_stats;

void twc_add_counters(twc_counters *total, const twc_counters *part);

/* Fails at once, and not after a long run, if the file cannot be written. */
void twc_stats_open(void);
/* Returns false, with a message, if the file could not be written. */
bool twc_stats_write(void);
void twc_show_progress(double time, uint64_t committed, uint64_t rolled_back);
void twc_print_summary(void);

#endif
