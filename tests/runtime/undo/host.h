/* The least host that can run an event on the undo layer. */
#ifndef TWC_TEST_UNDO_HOST_H
#define TWC_TEST_UNDO_HOST_H

#include "twcc.h"
#include "undo/heap.h"
#include "undo/held.h"
#include "undo/libc/wrappers.h"
#include "undo/watch.h"

#include <setjmp.h>

#include <cmocka.h>

enum { LP_COUNT = 8, STATE_SIZE = 16384, NO_OBSTACLE = -1 };

typedef struct {
    int obstacle; /* the latest, or NO_OBSTACLE */
    const char *site, *detail;
    jmp_buf *abandon; /* if null, the event goes on */
} obstacle_record;

extern __thread obstacle_record met;
extern twc_lp_context lps[LP_COUNT];
extern unsigned char *states[LP_COUNT];
extern char payload[16];

/* A CMocka set-up: new LPs and a clean shadow. */
int open_host(void **unused);

/* Everything that the calling function's frame holds counts as the handler's stack. */
#define begin_event(lp, variant, effects)                                                          \
    begin_event_below(__builtin_frame_address(0), lp, variant, effects)
void begin_event_below(const void *frame, unsigned lp, twc_variant variant, twc_effects effects);
void end_event(void);
/* Each also ends the event. */
void undo_event(void);
void commit_event(void);

#define expect_obstacle(expected, statement)                                                       \
    do {                                                                                           \
        jmp_buf abandon;                                                                           \
        met = (obstacle_record){.obstacle = NO_OBSTACLE, .abandon = &abandon};                     \
        if (setjmp(abandon) == 0) {                                                                \
            statement;                                                                             \
        }                                                                                          \
        met.abandon = NULL;                                                                        \
        twc_thread.busy = false;                                                                   \
        assert_int_equal(met.obstacle, expected);                                                  \
    } while (0)

#define HOSTED_TEST(test) cmocka_unit_test_setup(test, open_host)

/* Repeatable numbers that leave the LPs' streams alone. */
uint64_t pick(uint64_t bound);

#endif
