/* The sequential kernel, on the main thread. It saves nothing and undoes nothing. Besides
 * --mode=sequential it runs init and finish, and every event that speculation could not. */
#ifndef TWC_KERNEL_SEQUENTIAL_H
#define TWC_KERNEL_SEQUENTIAL_H

#include "kernel/call.h"
#include "kernel/stats.h"

typedef struct {
    twc_queue queue;
    twc_pool pool;
    TWC_ARRAY(twc_message *) outgoing; /* for other ranks */
    uint32_t not_voted;
    bool has_later_events; /* beyond the end, and not in the queue */
    /* Speculation may follow, so handlers use their LPs' heaps and are still checked for sharing.
     */
    bool keeps_options_open;
} twc_sequential_state;

extern twc_sequential_state twc_sequential;

/* A stint lasts until both are met, or the run ends. Across ranks, any time is for ever. */
typedef struct {
    uint64_t events;
    double seconds;
} twc_stint;

/* Readies the main thread, whose handlers run in frames below `host_frame`. */
void twc_sequential_open(const void *host_frame);
/* Undoes a change to the thread's context. */
void twc_sequential_prepare(void);

void twc_run_init(twc_lp *lp);
void twc_run_finish(twc_lp *lp, double time);
/* Sets twc_stats.ending if the run ends. */
void twc_run_sequentially(twc_stint stint);

/* What decides whether the run goes on. */
typedef struct {
    const twc_message *next; /* or null */
    bool has_later_events, all_voted, output_lost, interrupted;
} twc_prospect;

twc_ending twc_judge_ending(twc_prospect prospect);

/* The next event, still in the queue. Null, with twc_stats.ending set, if the run has ended. */
const twc_entry *twc_sequential_next(void);
/* Runs up to that many of this process's events. */
void twc_run_next_events(uint64_t count);
/* Completes a message that has left the queue and whose handler has returned. */
void twc_sequential_conclude(twc_message *message);
/* Ends the run with an error if events of that many bytes do not fit under --memory. */
void twc_check_memory(int64_t used, double time);

static inline bool twc_is_beyond_speculation(twc_obstacle kind)
{
    return kind == TWC_SHARED_STATE || kind == TWC_PAYLOAD_WRITE || kind == TWC_IRREVERSIBLE;
}

/* Warns that the model does what speculation cannot undo. The rest of the run is sequential;
 * across ranks, it fails. */
void twc_serialise(twc_hindrance hindrance);
void twc_raise_watch(twc_obstacle cause);

/* As in "model.c:12: 'total': is shared by LPs". */
typedef struct {
    char text[1024];
} twc_hindrance_text;

twc_hindrance_text twc_describe(twc_hindrance hindrance);

#endif
