/* The LP heap: rollback by log, by snapshot and by both, and the ways to misuse it. */
#include "host.h"

#include "undo/extent.h"
#include "undo/owned.h"

#include <errno.h>
#include <pthread.h>

enum { SLOTS = 24, DEPTH = 12 };

typedef struct {
    unsigned char *block;
    size_t size;
    int fill;
} slot;

typedef struct {
    slot slots[SLOTS];
    twc_word stream;
    void *heap;
    size_t heap_size;
} snapshot;

static slot *slots(void)
{
    return (slot *)states[0];
}

static snapshot take_snapshot(void)
{
    snapshot taken = {.stream = lps[0].stream, .heap_size = twc_heap_snapshot_size(lps[0].heap)};
    memcpy(taken.slots, slots(), sizeof taken.slots);
    taken.heap = test_malloc(taken.heap_size); /* its guard bytes catch a wrong size */
    twc_heap_snapshot(lps[0].heap, taken.heap);
    return taken;
}

static void restore(const snapshot *taken)
{
    memcpy(slots(), taken->slots, sizeof taken->slots);
    twc_heap_restore(lps[0].heap, taken->heap, taken->heap_size);
}

static bool is_filled(const unsigned char *block, size_t size, int fill)
{
    return size == 0 || (block[0] == fill && memcmp(block, block + 1, size - 1) == 0);
}

static void check_blocks(void)
{
    for (const slot *at = slots(); at < slots() + SLOTS; at++)
        assert_true(is_filled(at->block, at->size, at->fill));
}

static void change_one_slot(void)
{
    slot *at = &slots()[twc_below(SLOTS)];
    slot next = {.size = 1 + twc_below(twc_below(3) ? 300 : 20000), .fill = (int)twc_below(256)};
    uint64_t choice = twc_below(5);
    if (choice != 0)
        twc_libc_free(at->block);
    if (choice == 0) {
        next.block = twc_libc_realloc(at->block, next.size);
        assert_true(is_filled(next.block, next.size < at->size ? next.size : at->size, at->fill));
    } else if (choice == 1) {
        next.block = twc_libc_calloc(next.size, 1);
        assert_true(is_filled(next.block, next.size, 0));
    } else if (choice == 2) {
        size_t alignment = (size_t)1 << twc_below(13);
        next.block = twc_libc_aligned_alloc(alignment, next.size);
        assert_int_equal((uintptr_t)next.block % alignment, 0);
    } else if (choice == 3) {
        next.block = twc_libc_malloc(next.size);
    } else {
        next.size = 0;
    }
    assert_int_equal((uintptr_t)next.block % 16, 0);
    assert_true(twc_libc_malloc_usable_size(next.block) >= next.size);
    twc_libc_memset(next.block, next.fill, next.size);
    twc_libc_memcpy(at, &next, sizeof next);
}

static void run_event(twc_variant variant)
{
    begin_event(0, variant, TWC_HOLD);
    for (uint64_t changes = 1 + twc_below(4); changes > 0; changes--)
        change_one_slot();
    assert_int_equal(met.obstacle, NO_OBSTACLE);
    end_event();
}

typedef struct {
    snapshot before;
    twc_log_entry *log; /* null if the snapshot is to undo it */
    size_t log_count;
} past_event;

static past_event run_saved_event(bool logged)
{
    past_event event = {.before = take_snapshot()};
    run_event(logged ? TWC_LOGGED : TWC_GUARDED);
    if (logged) {
        event.log_count = twc_log_count();
        size_t size = event.log_count * sizeof *event.log;
        event.log = memcpy(test_malloc(size), twc_thread.log_base, size);
    }
    return event;
}

static void forget(past_event *event)
{
    test_free(event->before.heap);
    if (event->log)
        test_free(event->log);
}

static void undo_and_compare(past_event *event)
{
    if (event->log)
        twc_log_undo(event->log, event->log_count);
    else
        restore(&event->before);
    lps[0].stream = event->before.stream;
    check_blocks();
    snapshot now = take_snapshot();
    assert_int_equal(now.heap_size, event->before.heap_size);
    assert_memory_equal(now.heap, event->before.heap, now.heap_size);
    test_free(now.heap);
    forget(event);
}

static void logs_and_snapshots_mix_in_any_order(void **unused)
{
    (void)unused;
    for (int round = 0; round < 150; round++) {
        past_event history[DEPTH];
        for (int i = 0; i < DEPTH; i++)
            history[i] = run_saved_event(pick(2));
        int kept = round < 3 ? 0 : (int)pick(DEPTH);
        for (int i = DEPTH - 1; i >= kept; i--)
            undo_and_compare(&history[i]);
        for (int i = 0; i < kept; i++)
            forget(&history[i]);
        lps[0].stream += pick(1000); /* the future differs after a rollback */
        if (pick(4) == 0)
            twc_heap_settle(lps[0].heap);
    }
}

static void coasting_forward_yields_the_same_addresses(void **unused)
{
    (void)unused;
    for (int round = 0; round < 100; round++) {
        snapshot checkpoint = take_snapshot();
        slot first_time[SLOTS];
        for (int i = 0; i < 3; i++)
            run_event(TWC_GUARDED);
        memcpy(first_time, slots(), sizeof first_time);
        lps[0].stream += 1 + pick(1000);
        for (int i = 0; i < 5; i++)
            run_event(TWC_GUARDED);
        restore(&checkpoint);
        lps[0].stream = checkpoint.stream;
        for (int i = 0; i < 3; i++)
            run_event(TWC_LOGGED);
        for (int i = 0; i < SLOTS; i++)
            assert_ptr_equal(slots()[i].block, first_time[i].block);
        test_free(checkpoint.heap);
    }
}

static size_t owned_bytes_taken(void)
{
    return (uintptr_t)twc_owned_take(1) - twc_owned.base;
}

static void memory_stays_flat(void **unused)
{
    (void)unused;
    size_t start = owned_bytes_taken();
    for (int i = 0; i < 5000; i++)
        run_event(TWC_GUARDED);
    size_t warm = owned_bytes_taken();
    for (int i = 0; i < 50000; i++)
        run_event(TWC_GUARDED);
    assert_true(owned_bytes_taken() - warm < (warm - start) / 2 + 65536);
}

static void one_small_block_costs_two_cache_lines(void **unused)
{
    (void)unused;
    size_t start = owned_bytes_taken();
    begin_event(0, TWC_PLAIN, TWC_PERFORM);
    assert_true(twc_is_owned(twc_libc_malloc(24)));
    assert_int_equal(owned_bytes_taken() - start, 128 + 64);
}

static void large_free_blocks_cost_nothing(void **unused)
{
    (void)unused;
    begin_event(0, TWC_LOGGED, TWC_HOLD);
    void *scratch = twc_libc_calloc(1, 8 << 20);
    twc_libc_free(scratch);
    assert_true(twc_log_count() < 32);
    assert_true(twc_heap_snapshot_size(lps[0].heap) < 2048);
    end_event();
    twc_heap_settle(lps[0].heap);
    begin_event(1, TWC_LOGGED, TWC_HOLD);
    assert_ptr_equal(twc_libc_malloc(8 << 20), scratch);
}

static void every_size_has_a_class_that_fits(void **unused)
{
    (void)unused;
    assert_int_equal(twc_class_for(0), 0);
    for (unsigned size_class = 0; size_class < TWC_CLASSES; size_class++) {
        size_t room = twc_class_size(size_class) - TWC_HEADER_SIZE;
        assert_int_equal(twc_class_for(room), size_class);
        assert_int_equal(twc_class_for(room + 1), size_class + 1);
    }
}

static void absurd_sizes_do_no_harm(void **unused)
{
    (void)unused;
    begin_event(0, TWC_LOGGED, TWC_HOLD);
    char *block = twc_libc_strdup("kept");
    volatile size_t all = SIZE_MAX;
    assert_null(twc_libc_malloc(all));
    assert_int_equal(errno, ENOMEM);
    assert_null(twc_libc_calloc(all / 2, 4));
    assert_null(twc_libc_aligned_alloc(64, all - 8));
    assert_null(twc_libc_realloc(block, all));
    assert_int_equal(met.obstacle, NO_OBSTACLE);
    size_t taken = owned_bytes_taken();
    expect_obstacle(TWC_OVERSIZE, assert_null(twc_libc_malloc((size_t)1 << 40)));
    expect_obstacle(TWC_OVERSIZE, assert_null(twc_libc_malloc((size_t)1 << 60)));
    begin_event(0, TWC_PLAIN, TWC_PERFORM);
    assert_null(twc_libc_malloc((size_t)1 << 50));
    assert_int_equal(owned_bytes_taken(), taken + 64);
    assert_string_equal(block, "kept");
}

static void bad_frees_are_reported(void **unused)
{
    (void)unused;
    begin_event(0, TWC_GUARDED, TWC_HOLD);
    char *block = twc_libc_calloc(1, 64);
    char *large = twc_libc_malloc(9000);
    expect_obstacle(TWC_FAULT, twc_libc_free(block + 16));
    expect_obstacle(TWC_FAULT, twc_libc_free(block + 1));
    expect_obstacle(TWC_FAULT, twc_libc_free(states[1]));
    expect_obstacle(TWC_FAULT, twc_libc_free(block + twc_owned.size / 2));
    begin_event(1, TWC_GUARDED, TWC_HOLD);
    expect_obstacle(TWC_SHARED_STATE, twc_libc_free(block));
    begin_event(0, TWC_GUARDED, TWC_HOLD);
    expect_obstacle(NO_OBSTACLE, twc_libc_free(block); twc_libc_free(large));
    expect_obstacle(TWC_FAULT, twc_libc_free(block));
    expect_obstacle(TWC_FAULT, assert_null(twc_libc_realloc(large, 1)));
}

static void *move_to_libc(void *block)
{
    char *moved = twc_libc_realloc(block, 100);
    twc_libc_free(block);
    return moved;
}

static void any_thread_recognises_owned_blocks(void **unused)
{
    (void)unused;
    begin_event(0, TWC_PLAIN, TWC_PERFORM);
    char *block = twc_libc_strdup("text");
    end_event();
    pthread_t thread;
    void *moved;
    assert_int_equal(pthread_create(&thread, NULL, move_to_libc, block), 0);
    pthread_join(thread, &moved);
    assert_false(twc_is_owned(moved));
    assert_string_equal(moved, "text");
    free(moved);
}

static void libc_blocks_are_freed_after_the_commit(void **unused)
{
    (void)unused;
    char *block = strdup("from main");
    begin_event(0, TWC_GUARDED, TWC_HOLD);
    expect_obstacle(TWC_FOREIGN_ACCESS, twc_libc_free(block));
    begin_event(0, TWC_WATCHED, TWC_HOLD);
    char *moved = twc_libc_realloc(block, 200);
    assert_true(twc_is_owned(moved));
    assert_string_equal(moved, "from main");
    commit_event();
    assert_string_equal(block, "from main"); /* coasting may still read it */
    begin_event(1, TWC_WATCHED, TWC_HOLD);
    expect_obstacle(TWC_SHARED_STATE, twc_watch_read(block, 1, NULL));
}

static void getline_grows_an_owned_buffer(void **unused)
{
    (void)unused;
    char text[] = "a line longer than the buffer\nrest";
    FILE *file = fmemopen(text, strlen(text), "r");
    begin_event(0, TWC_WATCHED, TWC_PERFORM);
    size_t capacity = 4;
    char *line = twc_libc_malloc(capacity);
    assert_int_equal(twc_libc_getline(&line, &capacity, file), 30);
    assert_true(twc_is_owned(line));
    assert_int_equal(twc_libc_getline(&line, &capacity, file), 4);
    assert_string_equal(line, "rest");
    assert_int_equal(twc_libc_getline(&line, &capacity, file), -1);
    begin_event(0, TWC_LOGGED, TWC_HOLD);
    expect_obstacle(TWC_IRREVERSIBLE, twc_libc_getline(&line, &capacity, file));
    fclose(file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        HOSTED_TEST(one_small_block_costs_two_cache_lines),
        HOSTED_TEST(memory_stays_flat),
        HOSTED_TEST(logs_and_snapshots_mix_in_any_order),
        HOSTED_TEST(coasting_forward_yields_the_same_addresses),
        HOSTED_TEST(large_free_blocks_cost_nothing),
        HOSTED_TEST(every_size_has_a_class_that_fits),
        HOSTED_TEST(absurd_sizes_do_no_harm),
        HOSTED_TEST(bad_frees_are_reported),
        HOSTED_TEST(any_thread_recognises_owned_blocks),
        HOSTED_TEST(libc_blocks_are_freed_after_the_commit),
        HOSTED_TEST(getline_grows_an_owned_buffer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
