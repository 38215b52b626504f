#include "kernel/queue.h"

#include <stdlib.h>

enum {
    CHUNK_ENTRIES = 31,
    MAX_BUCKETS = 1024,     /* their open chunks' tails should stay in the second-level cache */
    MAX_SORTED = 1 << 14,   /* and so should a sort */
    ENTRIES_PER_BUCKET = 4, /* when a rung is made; many more have joined them when it comes due */
    MAX_UNBUCKETED = 8,
    MAX_CACHED = 256, /* messages that need no prefetching */
    MIN_SPILL = 64
};

typedef struct chunk {
    twc_entry entries[CHUNK_ENTRIES];
    struct chunk *older;
} chunk;

typedef struct {
    uint64_t low, high;
} extent;

static chunk *newest_chunk(const twc_bucket *bucket)
{
    return bucket->end ? (chunk *)(bucket->end - CHUNK_ENTRIES) : NULL;
}

static __attribute__((noinline)) void add_chunk(twc_queue *queue, twc_bucket *bucket)
{
    chunk *added = twc_pool_take(&queue->chunks, sizeof *added);
    added->older = newest_chunk(bucket);
    *bucket = (twc_bucket){added->entries, added->entries + CHUNK_ENTRIES};
}

static inline void add_to_rung(twc_queue *queue, const twc_rung *rung, const twc_entry *entry)
{
    uint64_t index = (entry->time_bits - rung->base) >> rung->shift;
    twc_bucket *bucket = &rung->buckets[index < rung->last ? index : rung->last];
    if (__builtin_expect(bucket->top == bucket->end, 0))
        add_chunk(queue, bucket);
    *bucket->top++ = *entry;
}

/* Frees the bucket's newest chunk. */
static void drop_chunk(twc_queue *queue, twc_bucket *bucket)
{
    chunk *dropped = newest_chunk(bucket);
    bucket->top = bucket->end = dropped->older ? dropped->older->entries + CHUNK_ENTRIES : NULL;
    twc_pool_give(&queue->chunks, dropped, sizeof *dropped);
}

static void gather(twc_queue *queue, const twc_entry *from, size_t count, extent *span)
{
    twc_entries *scratch = &queue->scratch;
    if (scratch->count + count > scratch->capacity)
        scratch->items =
            twc_reserve(scratch->items, &scratch->capacity, scratch->count + count, sizeof *from);
    twc_entry *into = scratch->items + scratch->count;
    uint64_t low = span->low, high = span->high;
    for (size_t i = 0; i < count; i++) {
        into[i] = from[i];
        low = from[i].time_bits < low ? from[i].time_bits : low;
        high = from[i].time_bits > high ? from[i].time_bits : high;
    }
    scratch->count += count;
    *span = (extent){low, high};
}

static void gather_bucket(twc_queue *queue, twc_bucket *bucket, extent *span)
{
    for (const chunk *newest; (newest = newest_chunk(bucket)); drop_chunk(queue, bucket)) {
        for (size_t line = 0; newest->older && line < sizeof *newest; line += TWC_LINE)
            __builtin_prefetch((const char *)newest->older + line);
        gather(queue, newest->entries, (size_t)(bucket->top - newest->entries), span);
    }
}

/* The bottom always ends at the same place, so that the blank entries after it are written only
 * once. */
static void widen_bottom(twc_entries *bottom, size_t count)
{
    static twc_message blank;
    bottom->items = twc_reserve(bottom->items, &bottom->capacity, count + TWC_QUEUE_LOOKAHEAD,
                                sizeof(twc_entry));
    bottom->count = bottom->capacity - TWC_QUEUE_LOOKAHEAD;
    for (size_t i = bottom->count; i < bottom->capacity; i++)
        bottom->items[i].message = &blank;
}

/* The scratch entries become the bottom, which then takes arrivals below `limit`. */
static void make_bottom(twc_queue *queue, extent span, uint64_t limit)
{
    size_t count = queue->scratch.count;
    if (count >= queue->bottom.count)
        widen_bottom(&queue->bottom, count + 1);
    queue->end = queue->bottom.items + queue->bottom.count;
    twc_entry *sorted = queue->next = queue->end - count;
    twc_sort(sorted, queue->scratch.items, count, span.low, span.high, &queue->counts);
    for (size_t i = 0; queue->count > MAX_CACHED && i < TWC_QUEUE_LOOKAHEAD; i++)
        __builtin_prefetch(sorted[i].message, 1);
    queue->bottom_limit = limit;
    queue->scratch.count = 0;
}

/* The scratch entries become the finest rung, which then takes arrivals below `limit`. */
static void make_rung(twc_queue *queue, extent span, uint64_t limit)
{
    twc_rung *rung = queue->finest ? queue->finest + 1 : queue->rungs;
    size_t count = queue->scratch.count, most = count / ENTRIES_PER_BUCKET < MAX_BUCKETS
                                                    ? count / ENTRIES_PER_BUCKET + 1
                                                    : MAX_BUCKETS;
    if (!rung->buckets)
        rung->buckets = twc_allocate(MAX_BUCKETS + 1, sizeof *rung->buckets);
    rung->base = span.low;
    rung->limit = limit;
    rung->shift = 64 - (unsigned)__builtin_clzll((span.high - span.low) / most | 1);
    rung->next = 0;
    rung->last = (size_t)((span.high - span.low) >> rung->shift) + 1;
    queue->finest = rung;
    queue->bottom_limit = span.low;
    const twc_rung in_registers = *rung;
    for (const twc_entry *entry = queue->scratch.items, *end = entry + count; entry < end; entry++)
        add_to_rung(queue, &in_registers, entry);
    queue->scratch.count = 0;
}

void twc_queue_file_staged(twc_queue *queue)
{
    size_t count = queue->staged_count;
    if (!count)
        return;
    queue->staged_count = 0;
    if (!queue->finest) {
        extent span = {UINT64_MAX, 0};
        gather(queue, queue->staged, count, &span);
        make_rung(queue, span, UINT64_MAX);
        return;
    }
    const twc_rung finest = *queue->finest;
    for (const twc_entry *entry = queue->staged, *end = entry + count; entry < end; entry++) {
        if (__builtin_expect(entry->time_bits < finest.limit, 1)) {
            add_to_rung(queue, &finest, entry);
            continue;
        }
        const twc_rung *coarser = queue->finest - 1;
        while (entry->time_bits >= coarser->limit)
            coarser--;
        add_to_rung(queue, coarser, entry);
    }
}

static bool has_room_for_rung(const twc_queue *queue)
{
    return queue->finest != &queue->rungs[TWC_MAX_RUNGS - 1];
}

/* Opens the finest rung's next bucket that holds anything. */
static void advance(twc_queue *queue)
{
    twc_rung *rung = queue->finest;
    while (rung->next < rung->last && !rung->buckets[rung->next].top)
        rung->next++;
    extent span = {UINT64_MAX, 0};
    gather_bucket(queue, &rung->buckets[rung->next], &span);

    uint64_t limit = rung->limit;
    bool split = false;
    if (rung->next == rung->last) {
        queue->finest = rung == queue->rungs ? NULL : rung - 1;
        split = queue->scratch.count > MAX_UNBUCKETED;
    } else {
        uint64_t bucket_end = rung->base + ((uint64_t)++rung->next << rung->shift);
        limit = bucket_end < limit ? bucket_end : limit;
        split =
            queue->scratch.count > MAX_SORTED && span.low < span.high && has_room_for_rung(queue);
    }
    if (split)
        make_rung(queue, span, limit);
    else
        make_bottom(queue, span, limit);
}

const twc_entry *twc_queue_first_slowly(twc_queue *queue)
{
    if (queue->late.count)
        return queue->late.items;
    twc_queue_file_staged(queue);
    while (queue->next == queue->end) {
        if (!queue->count)
            return NULL;
        advance(queue);
    }
    return queue->next;
}

/* The heap has grown, so the bottom covers too much time: both go back to buckets. */
static void spill(twc_queue *queue)
{
    twc_queue_file_staged(queue);
    extent span = {UINT64_MAX, 0};
    gather(queue, queue->next, (size_t)(queue->end - queue->next), &span);
    gather(queue, queue->late.items, queue->late.count, &span);
    queue->next = queue->end;
    queue->late.count = 0;
    uint64_t limit = queue->bottom_limit;
    if (!queue->finest || (span.low < span.high && has_room_for_rung(queue)))
        make_rung(queue, span, limit);
    else
        make_bottom(queue, span, limit);
}

void twc_queue_push_late(twc_queue *queue, twc_entry entry)
{
    TWC_APPEND(queue->late) = entry;
    twc_entry *heap = queue->late.items;
    size_t place = queue->late.count - 1;
    for (; place && twc_entry_before(&entry, &heap[(place - 1) / 2]); place = (place - 1) / 2)
        heap[place] = heap[(place - 1) / 2];
    heap[place] = entry;
    if (queue->late.count >= MIN_SPILL &&
        queue->late.count > (size_t)(queue->end - queue->next) / 4)
        spill(queue);
}

void twc_queue_pop_late(twc_queue *queue)
{
    twc_entry *heap = queue->late.items;
    size_t count = --queue->late.count, place = 0;
    for (size_t child = 1; child < count; place = child, child = 2 * child + 1) {
        child += child + 1 < count && twc_entry_before(&heap[child + 1], &heap[child]);
        if (!twc_entry_before(&heap[child], &heap[count]))
            break;
        heap[place] = heap[child];
    }
    heap[place] = heap[count];
}

void twc_queue_drain(twc_queue *queue, void (*visit)(twc_entry entry, void *context), void *context)
{
    extent span = {UINT64_MAX, 0};
    gather(queue, queue->next, (size_t)(queue->end - queue->next), &span);
    gather(queue, queue->late.items, queue->late.count, &span);
    gather(queue, queue->staged, queue->staged_count, &span);
    for (twc_rung *rung = queue->rungs; queue->finest && rung <= queue->finest; rung++)
        for (size_t index = rung->next; index <= rung->last; index++)
            gather_bucket(queue, &rung->buckets[index], &span);
    twc_entries drained = queue->scratch;
    queue->scratch = (twc_entries){0};
    queue->next = queue->end;
    queue->late.count = queue->staged_count = queue->count = 0;
    queue->bottom_limit = 0;
    queue->finest = NULL;
    for (size_t i = 0; i < drained.count; i++) {
        if (i + TWC_QUEUE_LOOKAHEAD < drained.count)
            __builtin_prefetch(drained.items[i + TWC_QUEUE_LOOKAHEAD].message);
        visit(drained.items[i], context);
    }
    free(drained.items);
}

void twc_queue_close(twc_queue *queue)
{
    for (twc_rung *rung = queue->rungs; rung < queue->rungs + TWC_MAX_RUNGS; rung++) {
        for (size_t index = 0; rung->buckets && index <= rung->last; index++)
            while (rung->buckets[index].end)
                drop_chunk(queue, &rung->buckets[index]);
        free(rung->buckets);
    }
    free(queue->late.items);
    free(queue->bottom.items);
    free(queue->scratch.items);
    free(queue->counts.items);
    twc_pool_close(&queue->chunks);
    memset(queue, 0, sizeof *queue);
}
