/* --cancel=vector: transitive dependency tracking (Damani, Wang and Garg), with no anti-messages.
 *
 * A worker's LPs are one cluster, which runs in event order and rolls back as a whole. A message
 * between workers is stamped with the latest state of each worker that it depends on. A straggler's
 * receiver rolls back, starts a new incarnation and broadcasts one token that names the lost
 * states. The others roll back at most once, drop the orphans and announce nothing: whatever they
 * sent from the states they lose is stamped with the same cause. */
#ifndef TWC_KERNEL_VECTOR_H
#define TWC_KERNEL_VECTOR_H

#include "kernel/worker.h"

/* A state is known by its position in its worker's history, which is never reused. */
typedef struct {
    double time;
    uint32_t worker, incarnation, position;
} twc_dependency;

typedef struct {
    twc_message *message;
    uint32_t count;
    twc_dependency entries[];
} twc_stamp;

/* Ends an incarnation: the states at positions from `first` up to `end` are lost. */
typedef struct {
    uint32_t worker, first, end;
    uint32_t round; /* in which it was heeded */
} twc_token;

static inline size_t twc_stamp_bytes(uint32_t count)
{
    return sizeof(twc_stamp) + count * sizeof(twc_dependency);
}

void twc_vector_open(twc_worker *worker);
void twc_vector_close(twc_worker *worker);

/* Rolls back if the message is a straggler. Returns false if it must wait, because running it would
 * leave more than --max-dependencies live entries. */
bool twc_vector_admit(twc_worker *worker, const twc_message *message);
void twc_vector_executed(twc_worker *worker, const twc_message *message);
/* Stamps and posts *send, and takes it off the record. */
void twc_vector_send(twc_worker *worker, const twc_record *record, twc_message **send);
/* Undoes everything from that record on, and tells the other workers. */
void twc_vector_roll_back(twc_worker *worker, const twc_record *first);

void twc_vector_receive(twc_worker *worker, twc_stamp *stamp);
void twc_vector_heed(twc_worker *worker, twc_token *token);

/* Lowers `floor` to the messages that wait for a token. */
void twc_vector_floor(const twc_worker *worker, twc_key *floor);
/* Drops what lies below the new GVT. Call before the commit. */
void twc_vector_forget(twc_worker *worker);

#endif
