/* Global virtual time, in rounds that follow each other without a pause and never make anyone wait.
 *
 * A worker reads its mail, posts what it has sent, and reports the earliest of its pending events
 * and of all that it sent since its last report. It goes on working, and when it finds that
 * everyone has reported, the least report is GVT and the next round begins. Nothing in transit is
 * missed: mail posted before the previous report has been read by now, and later mail is in its
 * sender's report. */
#ifndef TWC_KERNEL_GVT_H
#define TWC_KERNEL_GVT_H

#include "kernel/message.h"

#include <stdatomic.h>

/* The reports of many workers combine into one of the same form. */
typedef struct {
    twc_key floor;
    double last_vote; /* the latest uncommitted vote; infinite while an LP has not voted */
    int64_t peak;     /* of memory, since the previous report */
    bool halt;
    bool detailed; /* the rest is filled in, and worth fetching */
    struct {
        twc_key suspended; /* the earliest abandoned event, which `floor` leaves out */
        twc_key starved;   /* the earliest event that lacks memory */
        uint32_t starved_worker;
        int64_t wanted; /* by that event */
        int64_t used, quota, uncommitted;
    } details;
} twc_report;

/* Two, because a worker may report again before another has read its last report. */
typedef struct {
    struct {
        alignas(128) _Atomic uint32_t round;
        twc_report report;
    } copies[2];
} twc_report_board;

typedef enum {
    TWC_GO_ON,
    TWC_HALT_FINISHED,
    TWC_HALT_ASKED,
    TWC_HALT_SUSPENDED, /* an abandoned event is the earliest of all, so it is real */
    TWC_HALT_VOTED,
    TWC_HALT_STARVED
} twc_halt;

/* What a combination of no reports would say. */
twc_report twc_empty_report(void);
void twc_combine_reports(twc_report *total, const twc_report *part);

void twc_publish_report(twc_report_board *board, uint32_t round, const twc_report *report);
/* Combines the round's reports, if all `count` are in. `next` is the first board not yet seen. */
bool twc_gather_reports(const twc_report_board *boards, uint32_t count, uint32_t round,
                        uint32_t *next, twc_report *total);

/* Raises `gvt` to what may commit, and says whether the workers must halt there. */
twc_halt twc_judge_round(const twc_report *total, double end, twc_key *gvt);

#endif
