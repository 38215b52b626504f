/* The log, the tape and the table of clones. */
#include "host.h"

static void overwrite_at_random(unsigned char *state, int writes)
{
    for (int i = 0; i < writes; i++) {
        size_t size = pick(4) ? pick(9) : pick(200);
        unsigned char *at = state + pick(1000);
        twc_log(at, size);
        memset(at, (int)pick(256), size);
    }
}

static void overlapping_writes_are_undone(void **unused)
{
    (void)unused;
    static unsigned char before[STATE_SIZE];
    for (int round = 0; round < 20; round++) {
        memcpy(before, states[0], STATE_SIZE);
        begin_event(0, TWC_LOGGED, TWC_HOLD);
        overwrite_at_random(states[0], 2000);
        assert_memory_not_equal(before, states[0], STATE_SIZE);
        undo_event();
        assert_memory_equal(before, states[0], STATE_SIZE);
        overwrite_at_random(states[0], 50);
    }
}

static void undoing_a_write_that_faulted_does_not_fault(void **unused)
{
    (void)unused;
    static const char constant[] = "longer than one entry of the log";
    begin_event(0, TWC_LOGGED, TWC_HOLD);
    twc_foreign_write(constant, 1);
    twc_foreign_write(constant, sizeof constant);
    assert_int_equal(met.obstacle, TWC_FOREIGN_ACCESS);
    assert_true(twc_log_count() > 2);
    undo_event();
}

static void endless_loops_meet_the_limit(void **unused)
{
    (void)unused;
    twc_speculation_limit = 100000;
    begin_event(0, TWC_FORWARD, TWC_HOLD);
    expect_obstacle(TWC_OVERSIZE, for (;;) twc_log(states[0], 8));
    assert_in_range(twc_log_count() * sizeof(twc_log_entry), 100000, 100064);
    expect_obstacle(TWC_OVERSIZE, for (;;) twc_tape_push(1, 33));
    expect_obstacle(TWC_OVERSIZE, for (;;) twc_libc_puts("again"));
    expect_obstacle(TWC_OVERSIZE, for (;;) twc_libc_free(twc_libc_malloc(8)));
    begin_event(0, TWC_GUARDED, TWC_HOLD);
    expect_obstacle(TWC_OVERSIZE, for (;;) assert_non_null(twc_libc_malloc(100)));
    begin_event(0, TWC_LOGGED, TWC_DROP);
    expect_obstacle(NO_OBSTACLE, for (int i = 0; i < 50000; i++) twc_log(states[0], 8));
}

static void tape_returns_what_was_pushed(void **unused)
{
    (void)unused;
    enum { COUNT = 5000 };
    static twc_word values[COUNT];
    static unsigned widths[COUNT];
    const char text[] = "thirteen byte";
    size_t bits = 8 * sizeof text;
    begin_event(0, TWC_FORWARD, TWC_HOLD);
    for (int i = 0; i < COUNT; i++) {
        widths[i] = i < 4 || pick(8) == 0 ? 64 : 1 + (unsigned)pick(64);
        values[i] = pick(UINT64_MAX) >> (64 - widths[i]);
        twc_tape_push(values[i], widths[i]);
        bits += widths[i];
    }
    twc_tape_push_bytes(text, sizeof text);
    assert_int_equal(twc_tape_bit_count(), bits);
    char popped[sizeof text];
    twc_tape_pop_bytes(popped, sizeof popped);
    assert_string_equal(popped, text);
    for (int i = COUNT - 1; i >= 0; i--)
        assert_int_equal(twc_tape_pop(widths[i]), values[i]);
    assert_int_equal(twc_tape_bit_count(), 0);
}

static void kept_log_undoes_writes_and_draws(void **unused)
{
    (void)unused;
    static const unsigned char zeros[STATE_SIZE];
    const int draws[] = {0, 1, 14, 15, 300};
    twc_word stream = lps[0].stream;
    begin_event(0, TWC_FORWARD, TWC_HOLD);
    for (int i = 0; i < 5; i++) {
        twc_log_mark mark = twc_mark_log();
        overwrite_at_random(states[0], i * 40);
        for (int draw = 0; draw < draws[i]; draw++)
            twc_uniform();
        if (i == 2)
            twc_libc_srand(7);
        twc_tape_keep_log(mark);
    }
    twc_thread.log_top = twc_thread.log_base;
    for (int i = 0; i < 5; i++)
        twc_tape_undo_log();
    assert_memory_equal(states[0], zeros, STATE_SIZE);
    assert_int_equal(lps[0].stream, stream);
    assert_int_equal(twc_tape_bit_count() + twc_log_count(), 0);
}

static void clones_are_found_by_address(void **unused)
{
    (void)unused;
    enum { COUNT = 5000 };
    static twc_clones table[COUNT];
    for (uintptr_t i = 0; i < COUNT; i++)
        for (uintptr_t variant = 0; variant < TWC_VARIANT_COUNT; variant++)
            table[i].variant[variant] = (twc_function)(4096 + i * 16 + variant);
    twc_register_clones(table, COUNT);
    begin_event(0, TWC_LOGGED, TWC_HOLD);
    for (size_t i = 0; i < COUNT; i++)
        assert_true(twc_clone_to_call(table[i].variant[TWC_PLAIN], TWC_LOGGED, "") ==
                    table[i].variant[TWC_LOGGED]);
    const twc_function known[] = {(twc_function)sqrt, (twc_function)twc_libc_free,
                                  (twc_function)twc_exponential, NULL};
    for (size_t i = 0; i < 4; i++)
        assert_true(twc_clone_to_call(known[i], TWC_WATCHED, "") == known[i]);
    assert_int_equal(met.obstacle, NO_OBSTACLE);
    assert_true(twc_clone_to_call(end_event, TWC_LOGGED, "a.c:1") == end_event);
    assert_int_equal(met.obstacle, TWC_IRREVERSIBLE);
    assert_string_equal(met.site, "a.c:1");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        HOSTED_TEST(overlapping_writes_are_undone),
        HOSTED_TEST(undoing_a_write_that_faulted_does_not_fault),
        HOSTED_TEST(endless_loops_meet_the_limit),
        HOSTED_TEST(tape_returns_what_was_pushed),
        HOSTED_TEST(kept_log_undoes_writes_and_draws),
        HOSTED_TEST(clones_are_found_by_address),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
