/* Output, sums and actions that wait for the commit. */
#include "host.h"

#include "undo/held_format.h"

#include <errno.h>

static FILE *new_file(void)
{
    FILE *file = tmpfile();
    if (!file)
        abort();
    return file;
}

static long print_in_every_way(FILE *file)
{
    int counted = 0;
    long results = twc_libc_fprintf(file, "%s %n%5.1f|%2000d", "text", &counted, 2.25, 7);
    results = results * 7 + counted;
    results = results * 7 + twc_libc_fputs("fputs", file);
    results = results * 7 + twc_libc_putc_unlocked(0x1e9, file);
    results = results * 7 + (long)twc_libc_fwrite("a\0b\0", 2, 2, file);
    results = results * 7 + twc_libc_fflush(file);
    results = results * 7 + twc_libc_write(fileno(file), "write", 5);
    results = results * 7 + twc_libc___fprintf_chk(file, 1, "%c", 'c');
    return results * 7 + twc_libc_dprintf(fileno(file), "%d", 42);
}

static size_t read_and_close(FILE *file, char *into, size_t size)
{
    fflush(file);
    ssize_t length = pread(fileno(file), into, size, 0);
    fclose(file);
    return (size_t)length;
}

static void held_output_equals_direct_output(void **unused)
{
    (void)unused;
    static char expected[4096], actual[4096];
    FILE *file = new_file();
    long results = print_in_every_way(file);
    size_t size = read_and_close(file, expected, sizeof expected);

    file = new_file();
    begin_event(0, TWC_GUARDED, TWC_DROP);
    assert_int_equal(print_in_every_way(file), results);
    assert_int_equal(twc_held_size(), 0);
    begin_event(0, TWC_WATCHED, TWC_HOLD);
    assert_int_equal(print_in_every_way(file), results);
    assert_int_equal(ftell(file), 0);
    commit_event();
    assert_int_equal(read_and_close(file, actual, sizeof actual), size);
    assert_memory_equal(actual, expected, size);
}

static void wide_output_is_held(void **unused)
{
    (void)unused;
    char text[16] = "";
    FILE *file = new_file();
    begin_event(0, TWC_WATCHED, TWC_HOLD);
    assert_int_equal(twc_libc_fwprintf(file, L"%ls %d", L"wide", 12), 7);
    twc_libc_fputwc(L'!', file);
    assert_int_equal(fwide(file, 0), 0);
    commit_event();
    read_and_close(file, text, sizeof text);
    assert_string_equal(text, "wide 12!");
}

static void characters_share_one_zero_padded_record(void **unused)
{
    (void)unused;
    begin_event(0, TWC_GUARDED, TWC_HOLD);
    twc_libc_printf("%100d", 1);
    begin_event(0, TWC_GUARDED, TWC_HOLD);
    for (const char *at = "nine byte"; *at; at++)
        twc_libc_putchar(*at);
    assert_int_equal(twc_held_size(), sizeof(twc_held_head) + 16);
    assert_memory_equal(twc_thread.held_base + sizeof(twc_held_head), "nine byte\0\0\0\0\0\0", 16);
    expect_obstacle(TWC_FAULT, twc_libc_fputs("lost", fopen("", "r")));
}

static void a_failed_write_is_reported(void **unused)
{
    (void)unused;
    begin_event(0, TWC_GUARDED, TWC_HOLD);
    assert_int_equal(twc_libc_write(1000, "x", 1), 1);
    end_event();
    assert_int_equal(twc_held_perform(twc_thread.held_base, twc_held_size()), EBADF);
}

static void real_sums_round_as_c_does(void **unused)
{
    (void)unused;
    static struct totals {
        long double extended;
        float single;
        double real;
    } held, direct;
    for (unsigned i = 0; i < 200; i++) {
        double amount = ldexp((double)pick(1000000) - 400000, -(int)pick(40));
        direct.single = (float)(direct.single + amount) + (float)amount;
        direct.real += amount;
        direct.extended += amount / 3.0L;
        begin_event(i % LP_COUNT, TWC_WATCHED, TWC_HOLD);
        twc_add_real(&held.single, TWC_FLOAT, TWC_DOUBLE, amount, NULL);
        twc_add_real(&held.single, TWC_FLOAT, TWC_FLOAT, (float)amount, NULL);
        twc_add_real(&held.real, TWC_DOUBLE, TWC_DOUBLE, amount, NULL);
        twc_add_real(&held.extended, TWC_LONG_DOUBLE, TWC_LONG_DOUBLE, amount / 3.0L, NULL);
        assert_int_equal(met.obstacle, NO_OBSTACLE);
        assert_false(twc_held_absorb(twc_thread.held_base, twc_held_size()));
        commit_event();
    }
    assert_true(held.single == direct.single && held.real == direct.real &&
                held.extended == direct.extended);
}

static void integer_sums_are_absorbed(void **unused)
{
    (void)unused;
    enum { CELLS = 5000 };
    static uint16_t histogram[CELLS], expected[CELLS];
    static int64_t total;
    for (unsigned i = 0; i < 30000; i++) {
        size_t cell = pick(CELLS);
        expected[cell] += 30000;
        begin_event(i % LP_COUNT, TWC_WATCHED, TWC_HOLD);
        twc_add_integer(&histogram[cell], 2, 30000, NULL);
        twc_add_integer(&total, 8, (twc_word)-2, NULL);
        end_event();
        assert_true(twc_held_absorb(twc_thread.held_base, twc_held_size()));
    }
    twc_held_flush();
    assert_int_equal(total, -60000);
    assert_memory_equal(histogram, expected, sizeof expected);
}

static long running_total, seen_total;

static void look_at_total(const void *data, size_t size)
{
    assert_int_equal((uintptr_t)data % _Alignof(max_align_t), 0);
    assert_memory_equal(data, "abc", size);
    assert_null(twc_thread.lp);
    seen_total = running_total;
}

static void an_action_sees_the_sums_before_it(void **unused)
{
    (void)unused;
    char data[] = "abc";
    begin_event(0, TWC_WATCHED, TWC_HOLD);
    twc_add_integer(&running_total, sizeof running_total, 5, NULL);
    size_t first_sum = twc_held_size();
    twc_at_commit(look_at_total, data, 3);
    twc_add_integer(&running_total, sizeof running_total, 1, NULL);
    data[0] = 'x';
    assert_false(twc_held_absorb(twc_thread.held_base, first_sum));
    assert_int_equal(seen_total, 0);
    commit_event();
    assert_int_equal(seen_total, 5);
    begin_event(0, TWC_PLAIN, TWC_PERFORM);
    twc_at_commit(look_at_total, "abc", 3);
    assert_int_equal(seen_total, 6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        HOSTED_TEST(held_output_equals_direct_output),
        HOSTED_TEST(wide_output_is_held),
        HOSTED_TEST(characters_share_one_zero_padded_record),
        HOSTED_TEST(a_failed_write_is_reported),
        HOSTED_TEST(real_sums_round_as_c_does),
        HOSTED_TEST(integer_sums_are_absorbed),
        HOSTED_TEST(an_action_sees_the_sums_before_it), /* last, since it ends absorbing */
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
