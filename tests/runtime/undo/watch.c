/* The shadow's verdicts on globals, sums, thread-locals and escaped pointers. */
#include "host.h"

#include "undo/observer.h"
#include "undo/owned.h"
#include "undo/shadow.h"

#include <errno.h>
#include <pthread.h>

#define begin_watched(lp) begin_event(lp, TWC_WATCHED, TWC_HOLD)

enum { BYTES = 48, NOBODY = -1, MANY = -2 };

typedef struct {
    int user;
    bool is_written;
} byte_model;

/* Returns whether the access is allowed, marking as far as the first byte that is not. */
static bool model_access(byte_model *bytes, size_t size, int lp, bool writes)
{
    for (byte_model *byte = bytes; byte < bytes + size; byte++) {
        bool is_alone = byte->user == NOBODY || byte->user == lp;
        if (!is_alone && (writes || byte->is_written))
            return false;
        *byte = (byte_model){is_alone ? lp : MANY, byte->is_written || writes};
    }
    return true;
}

static void verdicts_are_exact_to_the_byte(void **unused)
{
    (void)unused;
    /* The bytes straddle two of the shadow's leaves. */
    char *block = aligned_alloc(1 << 20, 2 << 20);
    char *memory = block + (1 << 20) - BYTES / 2;
    for (int round = 0; round < 500; round++) {
        byte_model model[BYTES];
        for (int i = 0; i < BYTES; i++)
            model[i] = (byte_model){.user = NOBODY};
        twc_watch_reset(false);
        for (int access = 0; access < 40; access++) {
            size_t size = 1 + pick(pick(2) ? 2 : 12);
            size_t offset = pick(BYTES - size + 1);
            int lp = (int)pick(3);
            bool writes = pick(4) == 0;
            begin_watched((unsigned)lp);
            (writes ? twc_watch_write : twc_watch_read)(memory + offset, size, NULL);
            bool allowed = model_access(model + offset, size, lp, writes);
            assert_int_equal(met.obstacle, allowed ? NO_OBSTACLE : TWC_SHARED_STATE);
        }
    }
    free(block);
}

static void sharing_names_both_sites_and_writes_are_undone(void **unused)
{
    (void)unused;
    static int global = 1;
    begin_watched(0);
    twc_thread.logs_owned = false;
    twc_watch_write(&global, sizeof global, "a.c:1: 'global'");
    global = 2;
    undo_event();
    assert_int_equal(global, 1);
    begin_watched(1);
    expect_obstacle(TWC_SHARED_STATE, twc_watch_read(&global, sizeof global, "a.c:2: 'global'"));
    assert_string_equal(met.site, "a.c:2: 'global'");
    assert_string_equal(met.detail, "another LP writes it at a.c:1: 'global'");
}

static void locals_errno_and_payloads_are_not_shared(void **unused)
{
    (void)unused;
    int local = 0;
    for (unsigned lp = 0; lp < 2; lp++) {
        begin_watched(lp);
        twc_watch_write(&local, sizeof local, NULL);
        twc_watch_write(&errno, sizeof errno, NULL);
        twc_foreign_write(&errno, sizeof errno);
        twc_watch_read(payload, sizeof payload, NULL);
        assert_int_equal(met.obstacle, NO_OBSTACLE);
        assert_int_equal(twc_log_count(), 0);
    }
    twc_watch_write(payload, 1, NULL);
    assert_int_equal(met.obstacle, TWC_PAYLOAD_WRITE);
    assert_int_equal(twc_log_count(), 1);
}

static struct {
    long total;
    long count[LP_COUNT];
    long histogram[LP_COUNT];
} statistics;

static void bump(long *counter)
{
    twc_add_integer(counter, sizeof *counter, 1, "helper.c:1");
}

static void count_with_one_helper(unsigned lp)
{
    bump(&statistics.total);
    bump(&statistics.count[lp]);
    twc_watch_read(&statistics.count[lp], sizeof(long), NULL);
    bump(&statistics.histogram[pick(LP_COUNT)]);
}

/* As the kernel does: undo an event that meets an obstacle, and reset. */
static int run_or_restart(void (*handler)(unsigned), unsigned lp)
{
    jmp_buf abandon;
    begin_watched(lp);
    met.abandon = &abandon;
    if (setjmp(abandon) == 0) {
        handler(lp);
        commit_event();
    } else {
        undo_event();
        twc_watch_reset(false);
    }
    met.abandon = NULL;
    return met.obstacle;
}

static void one_helper_serves_slots_and_accumulators(void **unused)
{
    (void)unused;
    int restarts = 0;
    for (unsigned event = 0; event < 100 * LP_COUNT;) {
        int obstacle = run_or_restart(count_with_one_helper, event % LP_COUNT);
        assert_true(obstacle == NO_OBSTACLE || obstacle == TWC_SUM_USED);
        restarts += obstacle == TWC_SUM_USED;
        event += obstacle == NO_OBSTACLE;
    }
    assert_in_range(restarts, 2, 12);
    assert_int_equal(statistics.total, 100 * LP_COUNT);
    assert_int_equal(statistics.count[3], 100);

    begin_event(3, TWC_WATCHED, TWC_DROP);
    count_with_one_helper(3);
    assert_int_equal(statistics.total, 100 * LP_COUNT);
    assert_int_equal(statistics.count[3], 101);
    assert_int_equal(twc_held_size(), 0);
}

static void take_a_ticket(unsigned lp)
{
    (void)lp;
    static long ticket;
    twc_add_integer(&ticket, sizeof ticket, 1, "ticket.c:1");
    twc_watch_read(&ticket, sizeof ticket, "ticket.c:2");
}

static void a_counter_that_all_read_is_shared(void **unused)
{
    (void)unused;
    unsigned event = 0;
    while (event < 10 && run_or_restart(take_a_ticket, event % 2) != TWC_SHARED_STATE)
        event++;
    assert_in_range(event, 1, 4);
}

static void demotion_leaves_coasting_alone(void **unused)
{
    (void)unused;
    static long count[2];
    const char *site = "count.c:1";
    for (unsigned lp = 0; lp < 2; lp++) {
        begin_watched(lp);
        twc_add_integer(&count[lp], sizeof *count, 1, site);
    }
    expect_obstacle(TWC_SUM_USED, twc_watch_read(&count[1], sizeof *count, NULL));
    expect_obstacle(TWC_SUM_USED, twc_watch_read(&count[1], sizeof *count, NULL));
    begin_event(0, TWC_WATCHED, TWC_DROP);
    twc_add_integer(&count[0], sizeof *count, 1, site);
    assert_int_equal(count[0], 0);
}

static __thread struct {
    void *context;
    long events;
} per_thread;

static void *use_thread_locals(void *held)
{
    begin_watched(1);
    twc_watch_write(&per_thread.context, sizeof(void *), NULL);
    per_thread.context = states[1];
    twc_watch_read(&per_thread.context, sizeof(void *), NULL);
    twc_add_integer(&per_thread.events, sizeof(long), 1, NULL);
    end_event();
    int first = met.obstacle;
    size_t size = twc_held_size();
    memcpy(held, twc_thread.held_base, size);
    begin_watched(1);
    twc_watch_read(&per_thread.context, sizeof(void *), NULL);
    twc_thread_close();
    return first == NO_OBSTACLE && met.obstacle == TWC_SHARED_STATE ? (void *)size : NULL;
}

static void thread_locals_are_scratch_that_reaches_main(void **unused)
{
    (void)unused;
    uint64_t held[16];
    pthread_t thread;
    void *size;
    assert_int_equal(pthread_create(&thread, NULL, use_thread_locals, held), 0);
    pthread_join(thread, &size);
    assert_non_null(size);
    assert_false(twc_held_absorb(held, (size_t)size));
    twc_held_perform(held, (size_t)size);
    assert_ptr_equal(per_thread.context, states[1]);
    assert_int_equal(per_thread.events, 1);
}

static void escapes_are_found_at_any_offset(void **unused)
{
    (void)unused;
    static unsigned char table[1 << 16];
    for (int escapes = 0; escapes < 2; escapes++) {
        begin_event(0, TWC_WATCHED, TWC_PERFORM);
        for (size_t i = 0; i < sizeof(void *) && escapes; i++)
            twc_libc_memcpy(&table[3 + i], (char *)&states[0] + i, 1);
        for (int i = 0; i < 100000; i++)
            twc_libc_memset(&table[16 + pick(sizeof table - 24)], 1, 8);
        assert_int_equal(twc_log_count(), 0);
        expect_obstacle(escapes ? TWC_POINTER_ESCAPE : NO_OBSTACLE, twc_watch_end());
    }
}

static void pointers_are_found_in_any_payload(void **unused)
{
    (void)unused;
    unsigned char bytes[40];
    for (size_t size = 0; size <= sizeof bytes; size++) {
        memset(bytes, (int)(twc_owned.base >> 40) | 1, sizeof bytes);
        assert_false(twc_holds_owned_pointer(bytes, size));
        for (size_t offset = 0; offset + sizeof(void *) <= sizeof bytes; offset++) {
            memset(bytes, 1, sizeof bytes);
            memcpy(bytes + offset, &states[0], sizeof(void *));
            assert_int_equal(twc_holds_owned_pointer(bytes, size), offset + sizeof(void *) <= size);
        }
    }
}

static char *observed;
static char observations[100];

static void observe(const char *what, uintptr_t address, size_t size)
{
    size_t used = strlen(observations);
    snprintf(observations + used, sizeof observations - used, "%s %zu+%zu, ", what,
             address - (uintptr_t)observed, size);
}

static void observe_run(uintptr_t address, size_t size, twc_mark mark, void *context)
{
    observe(mark.history == TWC_WRITTEN_BY_ONE ? "written" : context, address, size);
}

static void observe_allocation(void *block, size_t size)
{
    observed = block;
    observe("new", (uintptr_t)block, size);
}

static void observe_release(void *block)
{
    observe("free", (uintptr_t)block, 0);
}

static void observe_write(uintptr_t address, size_t size)
{
    observe("init", address, size);
}

static void a_host_can_follow_foreign_memory(void **unused)
{
    (void)unused;
    char read[] = "read";
    twc_observer = (twc_memory_observer){observe_allocation, observe_release, observe_write};
    char *block = twc_libc_calloc(4, 10);
    begin_event(0, TWC_WATCHED, TWC_PERFORM);
    twc_watch_write(block + 1, 2, NULL);
    for (unsigned lp = 0; lp < 2; lp++) {
        begin_watched(lp);
        twc_watch_write(block + 3 + (size_t)lp * 7, 7, NULL);
    }
    twc_watch_read(block + 17, 6, NULL);
    twc_watch_read(block + 32, 4, NULL);
    end_event();
    twc_shadow_visit(observe_run, read);
    twc_libc_free(block);
    twc_observer = (twc_memory_observer){0};
    assert_string_equal(observations,
                        "new 0+40, init 1+2, written 3+14, read 17+6, read 32+4, free 0+0, ");
}

static void an_escape_survives_realloc(void **unused)
{
    (void)unused;
    void **table = malloc(sizeof *table);
    begin_event(0, TWC_WATCHED, TWC_PERFORM);
    twc_libc_memcpy(table, &states[0], sizeof *table);
    free(twc_libc_realloc(table, 1 << 20));
    expect_obstacle(TWC_POINTER_ESCAPE, twc_watch_end());
}

static void escaped_memory_is_shadowed(void **unused)
{
    (void)unused;
    begin_event(0, TWC_WATCHED, TWC_PERFORM);
    char *table = twc_libc_calloc(1, 64);
    twc_watch_reset(true);
    begin_watched(1);
    expect_obstacle(NO_OBSTACLE, twc_watch_read(table, 8, NULL));
    expect_obstacle(NO_OBSTACLE, twc_libc_memset(states[1], 1, 8);
                    twc_libc_free(twc_libc_strdup("mine")));
    begin_watched(0);
    expect_obstacle(NO_OBSTACLE, twc_watch_write(table + 8, 8, NULL));
    expect_obstacle(TWC_SHARED_STATE, twc_libc_free(table));
}

static void a_heap_that_others_write_is_detached(void **unused)
{
    (void)unused;
    begin_event(0, TWC_WATCHED, TWC_PERFORM);
    long *table = twc_libc_calloc(LP_COUNT, sizeof *table);
    void *other = twc_libc_malloc(9000);
    twc_watch_reset(true);
    begin_watched(1);
    expect_obstacle(TWC_SUM_USED, twc_watch_write(&table[1], sizeof *table, NULL));
    twc_watch_reset(true);
    assert_int_equal(twc_heap_snapshot_size(lps[0].heap), 0);
    for (unsigned lp = 0; lp < 2; lp++) {
        begin_watched(lp);
        twc_thread.logs_owned = false;
        twc_libc_memset(&table[lp], 1, sizeof *table);
        twc_add_integer(&table[7], sizeof *table, 1, "table.c:1");
        assert_int_equal(met.obstacle, NO_OBSTACLE);
        assert_true(twc_held_size() > 0);
        undo_event();
        assert_int_equal(table[lp], 0);
    }
    begin_watched(0);
    twc_libc_free(other);
    assert_ptr_not_equal(twc_libc_malloc(9000), other);
    expect_obstacle(TWC_SHARED_STATE, twc_watch_read(&table[1], sizeof *table, NULL));
    expect_obstacle(TWC_SUM_USED, twc_watch_write(states[2], 8, NULL));
    twc_watch_reset(true);
    expect_obstacle(TWC_SHARED_STATE, twc_watch_write(states[2], 8, NULL));
}

enum { CONTESTED = 1 << 18 };
static unsigned char contested[CONTESTED];
static pthread_barrier_t start_line;

static void *claim_every_byte(void *lp)
{
    size_t won = 0;
    begin_watched((unsigned)(uintptr_t)lp);
    pthread_barrier_wait(&start_line);
    for (size_t i = 0; i < CONTESTED; i++) {
        met.obstacle = NO_OBSTACLE;
        twc_watch_release(&contested[i], 1);
        won += met.obstacle == NO_OBSTACLE;
    }
    twc_thread_close();
    return (void *)won;
}

static void racing_threads_get_each_byte_once(void **unused)
{
    (void)unused;
    pthread_t threads[3];
    size_t total = 0;
    pthread_barrier_init(&start_line, NULL, 3);
    for (uintptr_t lp = 0; lp < 3; lp++)
        assert_int_equal(pthread_create(&threads[lp], NULL, claim_every_byte, (void *)lp), 0);
    for (int lp = 0; lp < 3; lp++) {
        void *won;
        pthread_join(threads[lp], &won);
        total += (size_t)won;
    }
    assert_int_equal(total, CONTESTED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        HOSTED_TEST(verdicts_are_exact_to_the_byte),
        HOSTED_TEST(sharing_names_both_sites_and_writes_are_undone),
        HOSTED_TEST(locals_errno_and_payloads_are_not_shared),
        HOSTED_TEST(one_helper_serves_slots_and_accumulators),
        HOSTED_TEST(a_counter_that_all_read_is_shared),
        HOSTED_TEST(demotion_leaves_coasting_alone),
        HOSTED_TEST(thread_locals_are_scratch_that_reaches_main),
        HOSTED_TEST(escapes_are_found_at_any_offset),
        HOSTED_TEST(pointers_are_found_in_any_payload),
        HOSTED_TEST(a_host_can_follow_foreign_memory),
        HOSTED_TEST(an_escape_survives_realloc),
        HOSTED_TEST(escaped_memory_is_shadowed),
        HOSTED_TEST(a_heap_that_others_write_is_detached),
        HOSTED_TEST(racing_threads_get_each_byte_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
