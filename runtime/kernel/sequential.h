/* The sequential kernel, on the main thread. It saves nothing and undoes nothing. Besides
 * --mode=sequential it runs init and finish, and every event that speculation could not. */
#ifndef TWC_KERNEL_SEQUENTIAL_H
#define TWC_KERNEL_SEQUENTIAL_H

#include "kernel/call.h"

typedef struct {
    twc_queue queue;
    twc_pool pool;
    uint32_t not_voted;
    bool has_later_events; /* beyond the end, and not in the queue */
    /* Speculation may follow, so handlers use their LPs' heaps and are still checked for sharing.
     */
    bool keeps_options_open;
} twc_sequential_state;

extern twc_sequential_state twc_sequential;

/* A stint lasts until both are met, or the run ends. */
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

/* The next event, still in the queue. Null, with twc_stats.ending set, if the run has ended. */
const twc_entry *twc_sequential_next(void);
/* Completes a message that has left the queue and whose handler has returned. */
void twc_sequential_conclude(twc_message *message);
/* Ends the run with an error if the events do not fit under --memory. */
void twc_check_memory(double time);

/* Warns that the model does what speculation cannot undo. The rest of the run is sequential. */
void twc_serialise(twc_hindrance hindrance);
void twc_raise_watch(twc_obstacle cause);

/* As in "model.c:12: 'total': is shared by LPs". */
typedef struct {
    char text[1024];
} twc_hindrance_text;

twc_hindrance_text twc_describe(twc_hindrance hindrance);

#endif
