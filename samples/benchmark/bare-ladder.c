/* The limit that a sequential kernel is measured against: PHOLD as a bare loop round a ladder queue
 * (Tang, Goh and Thng), with no kernel, state, payload or tie-break.
 *
 * Far events wait unsorted in the top. When their turn comes they are spread over the buckets of a
 * rung, a crowded bucket is spread over a finer rung, and only a small one is sorted, into the
 * bottom. Buckets are arrays, and a rung has few enough to stay in the cache; both beat the linked
 * lists and bucket per event of the published design.
 *
 * Usage: bare-ladder LPS POPULATION DURATION. Prints JSON with the fields of --stats. */
#include <inttypes.h>
#include <math.h>
#include <time.h>

#include "../common/sample.h"

enum { MAX_RUNGS = 8, MAX_BUCKETS = 512, CROWDED = 32, EVENTS_PER_BUCKET = 3 };

typedef struct {
    double time;
    uint64_t lp;
} event;

typedef struct {
    event *events;
    uint32_t count, capacity;
} bucket;

typedef struct {
    double start, buckets_per_time;
    long next, count; /* the buckets before `next` have gone down the ladder */
    bucket buckets[MAX_BUCKETS];
} rung;

static bucket top, bottom; /* the bottom is sorted, earliest last */
static double top_start = -INFINITY;
static rung rungs[MAX_RUNGS];
static int rung_count;

static inline void append(bucket *to, event added)
{
    if (to->count == to->capacity) {
        to->capacity = to->capacity ? 2 * to->capacity : 8;
        event *grown = realloc(to->events, to->capacity * sizeof *grown);
        require(grown != NULL, "out of memory");
        to->events = grown;
    }
    to->events[to->count++] = added;
}

static inline void insert_in_bottom(event added)
{
    append(&bottom, added);
    uint32_t place = bottom.count - 1;
    for (; place > 0 && bottom.events[place - 1].time < added.time; place--)
        bottom.events[place] = bottom.events[place - 1];
    bottom.events[place] = added;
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
    insert_in_bottom(added);
}

/* Moves a bucket's events into a new rung. Returns the latest time among them. */
static double spawn_rung(bucket *from)
{
    double first = INFINITY, last = -INFINITY;
    for (uint32_t i = 0; i < from->count; i++) {
        double time = from->events[i].time;
        first = time < first ? time : first;
        last = time > last ? time : last;
    }
    rung *step = &rungs[rung_count++];
    long wanted = from->count / EVENTS_PER_BUCKET + 1;
    step->count = wanted < MAX_BUCKETS ? wanted : MAX_BUCKETS;
    step->next = 0;
    step->start = first;
    step->buckets_per_time = last > first ? (double)step->count / (last - first) : 0;
    for (uint32_t i = 0; i < from->count; i++)
        append(&step->buckets[bucket_index(step, from->events[i].time)], from->events[i]);
    from->count = 0;
    return last;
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
        for (uint32_t i = 0; i < next->count; i++)
            insert_in_bottom(next->events[i]);
        next->count = 0;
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
        uint64_t to = uniform() < 0.25 ? (uint64_t)(uniform() * (double)lps) : next.lp;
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
