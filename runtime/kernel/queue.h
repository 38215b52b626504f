/* The pending events: a ladder queue over the bits of the timestamps.
 *
 * A rung is an array of unsorted buckets of equal width, and one more for all that lies beyond
 * them. Only the bucket that comes due is sorted, into the bottom; if it is too full, it becomes a
 * finer rung. When a rung runs out, its last bucket makes the next one, so widths follow the
 * events. Arrivals that belong among the sorted ones, such as stragglers, wait in a small heap.
 *
 * Pushing and popping are O(1) on average, and the sorted bottom tells the caller which events come
 * next, so that it can prefetch them. A zeroed queue is empty. */
#ifndef TWC_KERNEL_QUEUE_H
#define TWC_KERNEL_QUEUE_H

#include "kernel/pool.h"
#include "kernel/sort.h"

/* So many entries past any in the bottom may be read. Beyond its end they name a blank message. */
enum { TWC_QUEUE_LOOKAHEAD = 24, TWC_MAX_RUNGS = 12, TWC_MAX_STAGED = 128 };

/* The free part of the newest chunk in a list of them. */
typedef struct {
    twc_entry *top, *end;
} twc_bucket;

typedef struct {
    uint64_t base, limit; /* it takes time bits below `limit` that no finer rung takes */
    unsigned shift;
    size_t next, last; /* the bucket that comes due next, and the one for all beyond */
    twc_bucket *buckets;
} twc_rung;

typedef struct {
    twc_entry *next, *end; /* what is left of the bottom */
    uint64_t bottom_limit;
    twc_entries late; /* the heap */
    twc_rung *finest; /* null when there is no rung */
    size_t count;
    /* Arrivals wait here for their buckets. Filed together, their cache misses overlap, and none of
     * them holds up the next event. */
    size_t staged_count;
    twc_entry staged[TWC_MAX_STAGED];
    twc_rung rungs[TWC_MAX_RUNGS];
    twc_entries bottom, scratch;
    twc_sort_counts counts;
    twc_pool chunks;
} twc_queue;

void twc_queue_push_late(twc_queue *queue, twc_entry entry);
void twc_queue_file_staged(twc_queue *queue);
const twc_entry *twc_queue_first_slowly(twc_queue *queue);
void twc_queue_pop_late(twc_queue *queue);

/* Empties the queue, calling `visit` on each entry in no particular order. `visit` may push to
 * this queue too. */
void twc_queue_drain(twc_queue *queue, void (*visit)(twc_entry entry, void *context),
                     void *context);
/* Frees the queue's own memory, and forgets its entries. */
void twc_queue_close(twc_queue *queue);

static inline void twc_queue_push(twc_queue *queue, twc_entry entry)
{
    queue->count++;
    if (__builtin_expect(entry.time_bits < queue->bottom_limit, 0)) {
        twc_queue_push_late(queue, entry);
        return;
    }
    queue->staged[queue->staged_count] = entry;
    if (__builtin_expect(++queue->staged_count == TWC_MAX_STAGED, 0))
        twc_queue_file_staged(queue);
}

/* The earliest entry, or null. It is good until the queue changes. */
static inline const twc_entry *twc_queue_first(twc_queue *queue)
{
    if (__builtin_expect(queue->next == queue->end, 0))
        return twc_queue_first_slowly(queue);
    if (queue->late.count && twc_entry_before(queue->late.items, queue->next))
        return queue->late.items;
    return queue->next;
}

/* Removes what twc_queue_first just returned. */
static inline void twc_queue_pop(twc_queue *queue, const twc_entry *first)
{
    queue->count--;
    if (__builtin_expect(first == queue->next, 1))
        queue->next++;
    else
        twc_queue_pop_late(queue);
}

#endif
