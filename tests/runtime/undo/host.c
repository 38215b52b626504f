/* See host.h. */
#include "host.h"

#include "undo/random.h"

__thread obstacle_record met;
twc_lp_context lps[LP_COUNT];
unsigned char *states[LP_COUNT];
char payload[16];

static void record_obstacle(twc_obstacle obstacle, const char *site, const char *detail)
{
    met.obstacle = (int)obstacle;
    met.site = site;
    met.detail = detail;
    if (met.abandon)
        longjmp(*met.abandon, 1);
}

int open_host(void **unused)
{
    (void)unused;
    twc_thread_close();
    twc_watch_reset(false);
    twc_speculation_limit = (size_t)64 << 20;
    for (unsigned i = 0; i < LP_COUNT; i++) {
        lps[i] = (twc_lp_context){.id = i, .stream = twc_stream_start(1, i)};
        states[i] = twc_owned_take(STATE_SIZE);
    }
    return 0;
}

void begin_event_below(const void *frame, unsigned lp, twc_variant variant, twc_effects effects)
{
    twc_thread_open(frame);
    twc_thread.lp = &lps[lp];
    twc_thread.variant = variant;
    twc_thread.effects = effects;
    twc_thread.logs_owned = variant > TWC_GUARDED && effects == TWC_HOLD;
    twc_thread.uses_lp_heap = true;
    twc_thread.obstacle = record_obstacle;
    twc_thread.log_top = twc_thread.log_base;
    twc_thread.held_top = twc_thread.held_base;
    twc_tape_clear();
    met = (obstacle_record){.obstacle = NO_OBSTACLE};
    if (variant == TWC_WATCHED)
        twc_watch_begin(states[lp], STATE_SIZE, NULL, 0, payload, sizeof payload);
}

void end_event(void)
{
    if (twc_thread.lp && twc_thread.variant == TWC_WATCHED)
        twc_watch_end();
    twc_thread.lp = NULL;
}

void undo_event(void)
{
    twc_thread.lp = NULL;
    twc_log_undo(twc_thread.log_base, twc_log_count());
}

void commit_event(void)
{
    end_event();
    assert_int_equal(twc_held_perform(twc_thread.held_base, twc_held_size()), 0);
}

uint64_t pick(uint64_t bound)
{
    static __thread uint64_t position;
    return twc_scramble(position += TWC_STREAM_STEP) % bound;
}
