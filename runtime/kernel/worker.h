/* A worker runs a share of the LPs optimistically. Each has its own queue, history and memory, and
 * meets the others only between batches of events, through mail and GVT reports. A thread runs one
 * worker, or under --chaos several in random turns. */
#ifndef TWC_KERNEL_WORKER_H
#define TWC_KERNEL_WORKER_H

#include "kernel/call.h"
#include "kernel/doorbell.h"
#include "kernel/gvt.h"
#include "kernel/mail.h"
#include "kernel/partition.h"
#include "kernel/record.h"
#include "kernel/stats.h"

/* The event under way, with what it takes to undo it if its handler is abandoned. */
typedef struct {
    twc_message *message;
    twc_snapshot *snapshot;
    twc_word stream;
    twc_saving saving;
} twc_attempt;

typedef struct {
    twc_hindrance hindrance;
    TWC_ARRAY(twc_message *) parked; /* the abandoned event, then the LP's later ones */
} twc_suspension;

typedef struct {
    uint32_t window; /* most events that may have run ahead of GVT */
    uint32_t batch;  /* events between exchanges */
    uint32_t rounds;
    const twc_message *held_back; /* found too far ahead in this round */
    twc_counters since;           /* the counters at the last tuning */
    uint64_t since_ticks;
} twc_throttle;

typedef struct {
    int64_t
        quota; /* what pool.used may reach; the workers' quotas never add up to more than the cap */
    int64_t peak;
    twc_key starved; /* the event that did not fit */
    int64_t wanted;
    twc_key urgent; /* the starved event that holds GVT back */
    uint32_t urgent_rounds, urgent_worker;
    bool yielding;         /* to another worker's urgent event */
    uint32_t tight_rounds; /* while it counts down, nothing is kept for coasting */
    uint32_t salvage;
} twc_budget;

/* What the main thread may read while the worker runs. */
typedef struct {
    alignas(128) _Atomic uint64_t committed;
    _Atomic uint64_t rolled_back, idle_ns;
    _Atomic double gvt;
} twc_gauges;

typedef struct twc_worker {
    uint32_t index; /* among the workers of all processes */
    struct twc_team *team;
    bool plain_sailing; /* the usual event can take the short path */
    uint32_t until_sample, sample_weight;
    uint64_t dice;
    sigjmp_buf *escape;
    twc_attempt attempt;
    twc_history history;
    twc_counters counters;

    twc_batch **outboxes;             /* one per destination */
    TWC_ARRAY(uint32_t) destinations; /* whose outboxes have been opened */
    twc_key earliest_sent;            /* since the last report */
    TWC_ARRAY(twc_message *) doomed;  /* local messages still to be cancelled */
    size_t cancelled_in_queue;

    twc_key gvt;
    twc_key earlier_gvts[2]; /* of one and two rounds ago */
    uint32_t round, next_board;
    twc_halt halt;
    /* The abandoned event in its latest report. The suspension itself may be gone by the time the
     * round ends, cancelled in part by a worker that has halted already. */
    twc_key hindered_at;
    twc_hindrance hindrance;
    int64_t peak_of_all; /* the workers' memory */
    double last_committed;
    uint64_t idle_since; /* ticks; 0 while it has work */

    size_t pinning_lps; /* an upper bound on the LPs that keep committed records */
    uint32_t not_voted;
    TWC_ARRAY(twc_suspension) suspensions;
    twc_throttle throttle;
    twc_budget budget;
    struct twc_vector *vector; /* under --cancel=vector */
    twc_entries agenda;        /* the events among which svt and round-robin choose */
    uint32_t last_turn;
    unsigned char *shared_strategy_memory;
    double discard_ns;

    twc_queue queue;
    twc_pool pool;     /* what --memory caps */
    twc_pool overhead; /* mail and such */
    twc_gauges gauges;
} twc_worker;

/* This process's workers. */
typedef struct twc_team {
    twc_worker *workers;
    twc_mailbox *mailboxes;   /* one each, and then one for mail to other ranks */
    twc_report_board *boards; /* one each, and then one for the result over all ranks */
    uint32_t count;
    atomic_bool halt_wanted;
    twc_doorbell doorbell; /* rung with each report */
} twc_team;

static inline twc_lp *twc_lp_of(const twc_message *message)
{
    return &twc_model.lps[message->to];
}

/* For a message that is TWC_PROCESSED. */
static inline twc_record *twc_record_of(const twc_message *message)
{
    twc_record *record = twc_lp_of(message)->last;
    while (record->message != message)
        record = record->previous;
    return record;
}

/* Call before anything is freed. */
static inline void twc_note_peak(twc_worker *worker)
{
    if (worker->pool.used > worker->budget.peak)
        worker->budget.peak = worker->pool.used;
}

void twc_worker_open(twc_worker *worker, twc_team *team, uint32_t local_index);
void twc_worker_close(twc_worker *worker);

/* Runs a batch of events and meets the other workers. Returns whether it got anywhere. */
bool twc_worker_step(twc_worker *worker);
/* Carries on after a handler was abandoned. */
void twc_worker_recover(twc_worker *worker);

#endif
