/* ../phold written to the ROOT-Sim 3 API. The same source builds with twcc and against an installed
 * ROOT-Sim, which is how the benchmark compares the two. twcc's own flags go in TWC_OPTIONS.
 *
 * ROOT-Sim overshoots its end time by chance, so nothing is scheduled past the end: then both
 * kernels run exactly the same events and print the same checksum. */
#include <ROOT-Sim.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <time.h>

#include "../common/sample.h"

enum { HOP };
enum { BLOCK_WORDS = 8192 }; /* ROOT-Sim allocates at most 64 KiB at a time */

static double lps = 1024, population = 16, remote = 0.25, lookahead = 0.1, mean = 0.9;
static double state_size = 0, written = 0, duration = 1000;
static double threads = 0, gvt_period = 3000, interval = 0;

typedef struct {
    uint64_t random;
    uint64_t events;
    uint64_t *blocks[];
} node;

typedef struct {
    uint64_t events, checksum;
} result;

static size_t word_count, block_count;
static result *results; /* a slot for each LP, as ROOT-Sim finishes LPs on all threads at once */

#ifdef __TWCC__
/* Its --stats has the time. */
#define MARK_INIT() ((void)0)
#define MARK_FINISH() ((void)0)
#else
/* The run lasts from the last LP_INIT to the first LP_FINI. */
static _Atomic double last_init, first_finish;

static double wall_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

#define MARK_INIT() (last_init = wall_clock())
#define MARK_FINISH() (first_finish = first_finish > 0 ? first_finish : wall_clock())
#endif

/* In (0, 1). */
static double uniform(node *lp)
{
    lp->random += 0x9e3779b97f4a7c15U;
    uint64_t bits = (lp->random ^ (lp->random >> 32)) * 0xd6e8feb86659fd93U;
    bits = (bits ^ (bits >> 32)) * 0xd6e8feb86659fd93U;
    return ((double)(bits >> 12) + 0.5) * 0x1p-52;
}

static void send_hop(node *lp, lp_id_t to, simtime_t now)
{
    simtime_t time = now + lookahead - mean * log(uniform(lp));
    if (time < duration)
        ScheduleNewEvent(to, time, HOP, NULL, 0);
}

static size_t words_in_block(size_t block)
{
    size_t rest = word_count - block * BLOCK_WORDS;
    return rest < BLOCK_WORDS ? rest : BLOCK_WORDS;
}

static void *allocate(size_t size)
{
    void *memory = rs_malloc(size);
    if (!memory)
        abort();
    return memset(memory, 0, size);
}

static void init(lp_id_t self)
{
    node *lp = allocate(sizeof *lp + block_count * sizeof *lp->blocks);
    SetState(lp);
    lp->random = mix(mix(0, self), self);
    for (size_t block = 0; block < block_count; block++)
        lp->blocks[block] = allocate(words_in_block(block) * sizeof(uint64_t));
    for (long i = 0; i < (long)population; i++)
        send_hop(lp, self, 0);
    MARK_INIT();
}

static void hop(node *lp, lp_id_t self, simtime_t now)
{
    lp->events++;
    for (long i = 0; i < (long)written; i++) {
        size_t word = (size_t)(uniform(lp) * (double)word_count);
        lp->blocks[word / BLOCK_WORDS][word % BLOCK_WORDS] += time_bits(now);
    }
    lp_id_t to = uniform(lp) < remote ? (lp_id_t)(uniform(lp) * lps) : self;
    send_hop(lp, to, now);
}

static void finish(const node *lp, lp_id_t self)
{
    MARK_FINISH();
    uint64_t hash = lp->random;
    for (size_t block = 0; block < block_count; block++)
        hash = mix_words(hash, lp->blocks[block], words_in_block(block));
    results[self] = (result){.events = lp->events, .checksum = hash};
}

static void dispatch(lp_id_t self, simtime_t now, unsigned type, const void *content, unsigned size,
                     void *state)
{
    (void)content;
    (void)size;
    if (type == HOP)
        hop(state, self, now);
    else if (type == LP_INIT)
        init(self);
    else
        finish(state, self);
}

static bool can_end(lp_id_t self, const void *state)
{
    (void)self;
    (void)state;
    return false;
}

static const struct {
    const char *prefix;
    double *value;
} parameters[] = {
    {"--lps=", &lps},           {"--population=", &population},
    {"--remote=", &remote},     {"--lookahead=", &lookahead},
    {"--mean=", &mean},         {"--state-size=", &state_size},
    {"--written=", &written},   {"--duration=", &duration},
    {"--threads=", &threads},   {"--gvt-period=", &gvt_period},
    {"--interval=", &interval},
};
enum { PARAMETER_COUNT = sizeof parameters / sizeof *parameters };

static bool set_parameter(const char *argument)
{
    for (int i = 0; i < PARAMETER_COUNT; i++) {
        size_t length = strlen(parameters[i].prefix);
        if (strncmp(argument, parameters[i].prefix, length) == 0) {
            char *end;
            double value = strtod(argument + length, &end);
            *parameters[i].value = value;
            return end > argument + length && *end == '\0' && value >= 0 && value <= UINT32_MAX;
        }
    }
    return false;
}

static void read_parameters(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        if (set_parameter(argv[i]))
            continue;
        fprintf(stderr, "error: bad argument '%s'; the parameters are plain numbers:\n", argv[i]);
        for (int known = 0; known < PARAMETER_COUNT; known++)
            fprintf(stderr, "  %sN\n", parameters[known].prefix);
        exit(2);
    }
    lps = floor(lps);
    word_count = (size_t)state_size / sizeof(uint64_t);
    block_count = (word_count + BLOCK_WORDS - 1) / BLOCK_WORDS;
    require(lps > 0 && duration > 0, "--lps and --duration must be positive");
    require(lookahead + mean > 0, "--lookahead and --mean must not both be zero");
    require(written < 1 || word_count > 0, "--written needs a --state-size");
}

static void report(void)
{
    result total = {0};
    for (lp_id_t lp = 0; lp < (lp_id_t)lps; lp++) {
        total.events += results[lp].events;
        total.checksum = mix(total.checksum, results[lp].checksum);
    }
    printf("events %" PRIu64 "\nchecksum %016" PRIx64 "\n", total.events, total.checksum);
#ifndef __TWCC__
    fprintf(stderr, "seconds %.6f\n", first_finish - last_init);
#endif
}

int main(int argc, char **argv)
{
    read_parameters(argc, argv);
    results = calloc((size_t)lps, sizeof *results);
    require(results != NULL, "out of memory");
    struct simulation_configuration configuration = {
        .lps = (lp_id_t)lps,
        .n_threads = (unsigned)threads,
        .termination_time = duration,
        .gvt_period = (unsigned)gvt_period,
        .log_level = LOG_SILENT,
        .ckpt_interval = (unsigned)interval,
        .core_binding = true,
        .dispatcher = dispatch,
        .committed = can_end,
    };
    if (RootsimInit(&configuration) != 0 || RootsimRun() != 0)
        return 1;
    report();
    free(results);
    return 0;
}
