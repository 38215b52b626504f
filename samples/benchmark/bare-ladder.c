/* The limit that a sequential kernel is measured against: PHOLD as a bare loop round a ladder queue
 * (Tang, Goh and Thng), with no kernel, state, payload or tie-break.
 *
 * Far events wait unsorted in the top. When their turn comes they are spread over the buckets of a
 * rung, a crowded bucket is spread over a finer rung, and only one that fits in the cache is
 * sorted, into the bottom. Buckets are arrays, and a rung has few enough to stay in the cache; both
 * beat the linked lists and bucket per event of the published design.
 *
 * Usage: bare-ladder LPS POPULATION DURATION. Prints JSON with the fields of --stats. */
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <time.h>

#include "../common/sample.h"

enum { MAX_RUNGS = 8, MAX_BUCKETS = 1024, CROWDED = 4096, EVENTS_PER_BUCKET = 64 };
enum { SLOTS_PER_EVENT = 3 };

typedef struct {
    double time;
    uint64_t lp;
} event;

typedef struct {
    event *events;
    uint32_t count, capacity;
} bucket;

typedef struct {
    double first, last;
} interval;

typedef struct {
    double start, buckets_per_time;
    long next, count; /* the buckets before `next` have gone down the ladder */
    bucket buckets[MAX_BUCKETS];
} rung;

static bucket top, bottom; /* the bottom is sorted, earliest last */
static double top_start = -INFINITY;
static rung rungs[MAX_RUNGS];
static int rung_count;

static void reserve(bucket *in, uint32_t count)
{
    if (count <= in->capacity)
        return;
    in->capacity = 2 * count;
    event *grown = realloc(in->events, in->capacity * sizeof *grown);
    require(grown != NULL, "out of memory");
    in->events = grown;
}

static inline void append(bucket *to, event added)
{
    if (to->count == to->capacity)
        reserve(to, to->count + 1);
    to->events[to->count++] = added;
}

/* One step of an insertion sort: moves the bottom's event at `place` back to where it belongs. */
static inline void settle(uint32_t place)
{
    event moved = bottom.events[place];
    for (; place > 0 && bottom.events[place - 1].time < moved.time; place--)
        bottom.events[place] = bottom.events[place - 1];
    bottom.events[place] = moved;
}

static interval times_in(const bucket *from)
{
    interval times = {INFINITY, -INFINITY};
    for (uint32_t i = 0; i < from->count; i++) {
        double time = from->events[i].time;
        times.first = time < times.first ? time : times.first;
        times.last = time > times.last ? time : times.last;
    }
    return times;
}

/* A counting sort leaves little for the insertion sort to do, and has no branches to mispredict. */
static void sort_into_bottom(bucket *from)
{
    static uint32_t places[SLOTS_PER_EVENT * CROWDED + 2];
    uint32_t count = from->count;
    uint32_t slots = SLOTS_PER_EVENT * (count < CROWDED ? count : CROWDED);
    interval times = times_in(from);
    double slots_per_time = times.last > times.first ? slots / (times.last - times.first) : 0;
    memset(places, 0, (slots + 2) * sizeof *places);
    for (uint32_t i = 0; i < count; i++)
        places[(long)((times.last - from->events[i].time) * slots_per_time) + 1]++;
    for (uint32_t slot = 1, before = 0; slot <= slots; slot++)
        places[slot] = before += places[slot];
    reserve(&bottom, count);
    for (uint32_t i = 0; i < count; i++) {
        long slot = (long)((times.last - from->events[i].time) * slots_per_time);
        bottom.events[places[slot]++] = from->events[i];
    }
    for (uint32_t i = 1; i < count; i++)
        if (bottom.events[i - 1].time < bottom.events[i].time)
            settle(i);
    bottom.count = count;
    from->count = 0;
}

/* Negative for a time before the rung. */
static inline long bucket_index(const rung *step, double time)
{
    double index = (time - step->start) * step->buckets_per_time;
    return index < 0 ? -1 : index < (double)step->count ? (long)index : step->count - 1;
}

static inline void enqueue(event added)
{
    if (added.time > top_start) {
        append(&top, added);
        return;
    }
    for (rung *step = rungs; step < rungs + rung_count; step++) {
        long index = bucket_index(step, added.time);
        if (index >= step->next) {
            append(&step->buckets[index], added);
            return;
        }
    }
    append(&bottom, added);
    settle(bottom.count - 1);
}

/* Moves a bucket's events into a new rung. Returns the latest time among them. */
static double spawn_rung(bucket *from)
{
    interval times = times_in(from);
    rung *step = &rungs[rung_count++];
    long wanted = from->count / EVENTS_PER_BUCKET + 1;
    step->count = wanted < MAX_BUCKETS ? wanted : MAX_BUCKETS;
    step->next = 0;
    step->start = times.first;
    step->buckets_per_time =
        times.last > times.first ? (double)step->count / (times.last - times.first) : 0;
    for (uint32_t i = 0; i < from->count; i++)
        append(&step->buckets[bucket_index(step, from->events[i].time)], from->events[i]);
    from->count = 0;
    return times.last;
}

static void refill_bottom(void)
{
    while (bottom.count == 0) {
        if (rung_count == 0)
            top_start = spawn_rung(&top);
        rung *step = &rungs[rung_count - 1];
        if (step->next == step->count) {
            rung_count--;
            continue;
        }
        bucket *next = &step->buckets[step->next++];
        if (next->count > CROWDED && rung_count < MAX_RUNGS)
            spawn_rung(next);
        else
            sort_into_bottom(next);
    }
}

/* The queue must not be empty. */
static inline event dequeue(void)
{
    if (bottom.count == 0)
        refill_bottom();
    return bottom.events[--bottom.count];
}

/* In (0, 1). */
static inline double uniform(void)
{
    static uint64_t state = 1;
    state = state * 0xd1342543de82ef95U + 1;
    return ((double)(state >> 12) + 0.5) * 0x1p-52;
}

static inline double delay(void)
{
    return 0.1 - 0.9 * log(uniform());
}

static uint64_t run(long lps, double duration)
{
    uint64_t count = 0;
    double now = 0;
    for (event next = dequeue(); next.time < duration; next = dequeue()) {
        require(next.time >= now, "events came out of order");
        now = next.time;
        /* One draw serves for both choices, so that this needs no branch. */
        uint64_t drawn = (uint64_t)(long)(uniform() * 4 * (double)lps);
        uint64_t to = drawn < (uint64_t)lps ? drawn : next.lp;
        enqueue((event){now + delay(), to});
        count++;
    }
    return count;
}

int main(int argc, char **argv)
{
    require(argc == 4, "usage: bare-ladder LPS POPULATION DURATION");
    long lps = strtol(argv[1], NULL, 10);
    long population = strtol(argv[2], NULL, 10);
    require(lps > 0 && population > 0, "LPS and POPULATION must be positive");
    for (long lp = 0; lp < lps; lp++)
        for (long i = 0; i < population; i++)
            enqueue((event){delay(), (uint64_t)lp});

    clock_t start = clock();
    uint64_t count = run(lps, strtod(argv[3], NULL));
    printf("{\"committed\": %" PRIu64 ", \"seconds\": %.6f}\n", count,
           (double)(clock() - start) / CLOCKS_PER_SEC);
    return 0;
}
