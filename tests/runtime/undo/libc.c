/* Each wrapper does what libc does, and all that it writes is undone. */
#include "host.h"

typedef struct {
    long result;
    char text[64], other[64];
    wchar_t wide[32];
    char *pointer;
    wchar_t *wide_pointer;
    int integer;
    signed char tiny;
    unsigned seed;
    unsigned short seeds[3];
    float single;
    double real, second_real;
    long double extended;
    time_t seconds;
    struct tm date;
} memory;

static memory *fresh_memory(void)
{
    memory *m = memset(states[0], 0x55, sizeof *m);
    strcpy(m->text, " one, two;three");
    strcpy(m->other, "-12.5e1 rest");
    wcscpy(m->wide, L"12 wide words");
    m->pointer = m->text;
    m->seconds = 86400;
    return m;
}

/* The call is made on LP state, first by libc and then by the wrapper. */
#define CHECK_STATEMENTS(libc_call, wrapper_call)                                                  \
    do {                                                                                           \
        memory *m = fresh_memory();                                                                \
        memory before, expected;                                                                   \
        memcpy(&before, m, sizeof *m);                                                             \
        long result = (long)(libc_call);                                                           \
        memcpy(&expected, m, sizeof *m);                                                           \
        fresh_memory();                                                                            \
        begin_event(0, variant, TWC_HOLD);                                                         \
        assert_int_equal((long)(wrapper_call), result);                                            \
        assert_memory_equal(m, &expected, sizeof *m);                                              \
        assert_int_equal(met.obstacle, NO_OBSTACLE);                                               \
        undo_event();                                                                              \
        assert_memory_equal(m, &before, sizeof *m);                                                \
    } while (0)

#define CHECK(name, ...) CHECK_STATEMENTS(name(__VA_ARGS__), twc_libc_##name(__VA_ARGS__))
#define CHECK_VOID(name, ...)                                                                      \
    CHECK_STATEMENTS((name(__VA_ARGS__), 0), (twc_libc_##name(__VA_ARGS__), 0))

/* Hides a size from the compiler, which would warn of the truncation that is being tested. */
static volatile size_t five = 5;

static void check_copying(twc_variant variant)
{
    CHECK(memcpy, m->text, m->other, 20);
    CHECK(memmove, m->text + 1, m->text, 30);
    CHECK(mempcpy, m->text, m->other, 3);
    CHECK(memccpy, m->text, m->other, 'e', 20);
    CHECK(memccpy, m->text, m->other, 'z', 9);
    CHECK(memset, m->text, 1, 40);
    CHECK(stpcpy, m->text, "copied");
    CHECK(strncpy, m->text, "short", 30);
    CHECK(stpncpy, m->text, m->other, five);
    CHECK(strncat, m->text, "appended", five);
    CHECK(strxfrm, m->text, m->other, 40);
    CHECK(strtok_r, m->text, " ,", &m->pointer);
    CHECK(strtok_r, NULL, "", &m->pointer);
    CHECK(strtok_r, m->text, " onetwhr,;", &m->pointer);
    CHECK(strsep, &m->pointer, ";");
    CHECK(strsep, &m->pointer, "!");
    CHECK(wmemset, m->wide, L'x', 9);
    CHECK(wcscat, m->wide, L"more");
    CHECK(wcsncat, m->wide, L"more", 2);
    CHECK(wcsncpy, m->wide, L"ab", 20);
    CHECK(wcstok, m->wide, L" ", &m->wide_pointer);
    CHECK(mbstowcs, m->wide, m->text, 32);
    CHECK(wcstombs, m->text, m->wide, five);
}

static void check_numbers(twc_variant variant)
{
    CHECK(strtol, m->other, &m->pointer, 10);
    CHECK(strtod, m->other, &m->pointer);
    CHECK(wcstoul, m->wide, &m->wide_pointer, 16);
    CHECK(frexp, 48.0, &m->integer);
    CHECK(modff, 2.5F, &m->single);
    CHECK(remquo, 17.0, 5.0, &m->integer);
    CHECK(lgamma_r, -2.5, &m->integer);
    CHECK(lgamma, 30.0);
    CHECK_VOID(sincos, 1.0, &m->real, &m->second_real);
    CHECK(rand_r, &m->seed);
    CHECK(nrand48, m->seeds);
    CHECK(gmtime_r, &m->seconds, &m->date);
}

static void check_formats(twc_variant variant)
{
    CHECK(sprintf, m->text, "%d %.3s %Lf%n|%hhn", 1, m->other, 2.0L, &m->integer, &m->tiny);
    CHECK(sprintf, m->text, "%3$*2$.*1$f%4$n", 2, 9, 3.0, &m->integer);
    CHECK(snprintf, m->text, five, "%s", m->other);
    CHECK(snprintf, NULL, 0, "%5000d", 1);
    CHECK(swprintf, m->wide, 32, L"%s%n", m->other, &m->integer);
    CHECK(swprintf, m->wide, five, L"%s", m->other);
    CHECK(sscanf, m->other, "%lf %s%n", &m->real, m->text, &m->integer);
    CHECK(sscanf, "7 8 1.5 abc]%d", "%hhd %*d %Lf %[]a-c]%%%c", &m->tiny, &m->extended, m->text,
          m->other);
    CHECK(sscanf, "wide 0.5 xyz", "%2$ls %1$f %3$3c", &m->single, m->wide, m->other);
    CHECK(sscanf, "word", "%s %s %d", m->text, m->other, &m->integer);
    CHECK(sscanf, "", "%s", m->text);
}

static void wrappers_match_libc_and_are_undone(void **unused)
{
    (void)unused;
    for (twc_variant variant = TWC_LOGGED; variant <= TWC_FORWARD; variant++) {
        check_copying(variant);
        check_numbers(variant);
        check_formats(variant);
    }
}

static void exactly_the_bytes_used_are_watched(void **unused)
{
    (void)unused;
    static char names[2][4] = {{'a', 'b', 'c', 'd'}, "xyz"};
    char local[16];
    begin_event(1, TWC_WATCHED, TWC_HOLD);
    twc_libc_snprintf(names[1], five * 100, "%d", 123);
    twc_libc_sscanf("ok and a long tail", "%s", names[1]);
    begin_event(0, TWC_WATCHED, TWC_HOLD);
    twc_libc_sprintf(local, "%.*s", 4, names[0]);
    assert_ptr_equal(twc_libc_memchr(names, 'd', sizeof names), &names[0][3]);
    assert_int_equal(met.obstacle, NO_OBSTACLE);
    twc_thread.site = "a.c:3";
    expect_obstacle(TWC_SHARED_STATE, twc_libc_printf("%f %s", 1.0, names[1]));
    assert_string_equal(met.site, "a.c:3");
    expect_obstacle(TWC_SHARED_STATE, twc_libc_puts(names[1]));
    expect_obstacle(TWC_SHARED_STATE, local[0] = (char)twc_libc_strcmp("o", names[1]));
    begin_event(0, TWC_GUARDED, TWC_HOLD);
    expect_obstacle(NO_OBSTACLE, twc_libc_strcpy(local, "a"); twc_will_write(states[0], 8));
    assert_int_equal(twc_log_count(), 0);
    expect_obstacle(TWC_FOREIGN_ACCESS, twc_libc_strcpy(names[0], "a"));
    assert_int_equal(names[0][1], 'b');
}

static void strtok_is_scratch_within_an_event(void **unused)
{
    (void)unused;
    char text[] = "a b c";
    begin_event(0, TWC_WATCHED, TWC_HOLD);
    assert_string_equal(twc_libc_strtok(text, " "), "a");
    assert_string_equal(twc_libc_strtok(NULL, " "), "b");
    assert_int_equal(met.obstacle, NO_OBSTACLE);
    begin_event(0, TWC_WATCHED, TWC_HOLD);
    expect_obstacle(TWC_SHARED_STATE, twc_libc_strtok(NULL, " "));
}

static long plain_comparisons, cloned_comparisons;

static int by_low_bits(const void *left, const void *right)
{
    plain_comparisons++;
    return *(const int *)left % 16 - *(const int *)right % 16;
}

static int by_low_bits_logged(const void *left, const void *right)
{
    cloned_comparisons++;
    return *(const int *)left % 16 - *(const int *)right % 16;
}

static void sorting_calls_the_clone_and_orders_ties_as_libc(void **unused)
{
    (void)unused;
    enum { COUNT = STATE_SIZE / sizeof(int) };
    static const twc_clones clones = {
        {[TWC_PLAIN] = (twc_function)by_low_bits, [TWC_LOGGED] = (twc_function)by_low_bits_logged}};
    static int before[COUNT], expected[COUNT];
    twc_register_clones(&clones, 1);
    for (size_t count = 1; count <= COUNT; count *= 4) {
        for (size_t i = 0; i < COUNT; i++)
            before[i] = expected[i] = (int)pick(100000);
        memcpy(states[0], before, sizeof before);
        qsort(expected, count, sizeof(int), by_low_bits);
        begin_event(0, TWC_FORWARD, TWC_HOLD);
        twc_libc_qsort(states[0], count, sizeof(int), by_low_bits);
        assert_memory_equal(states[0], expected, sizeof expected);
        undo_event();
        assert_memory_equal(states[0], before, sizeof before);
        assert_int_equal(cloned_comparisons, plain_comparisons);
    }
    begin_event(0, TWC_LOGGED, TWC_HOLD);
    assert_non_null(twc_libc_bsearch(before, expected, COUNT, sizeof(int), by_low_bits));
    assert_true(cloned_comparisons > plain_comparisons);
}

static void copies_into_a_reused_block_are_undone(void **unused)
{
    (void)unused;
    begin_event(0, TWC_PLAIN, TWC_PERFORM);
    char *first = twc_libc_strdup("the first text");
    begin_event(0, TWC_LOGGED, TWC_HOLD);
    char *second;
    twc_libc_free(first);
    assert_int_equal(twc_libc_asprintf(&second, "%s %d", "number", 12345), 12);
    assert_ptr_equal(second, first);
    twc_libc_free(second);
    assert_string_equal(twc_libc_strndup("cut short here", 9), "cut short");
    undo_event();
    assert_string_equal(first, "the first text");
}

static void ending_the_process_is_a_fault_first(void **unused)
{
    (void)unused;
    begin_event(0, TWC_GUARDED, TWC_HOLD);
    expect_obstacle(TWC_FAULT, twc_libc_exit(3));
    expect_obstacle(TWC_FAULT, twc_libc__Exit(3));
    expect_obstacle(TWC_FAULT, twc_libc_abort());
    expect_obstacle(TWC_FAULT, twc_libc___assert_fail("x", "a.c", 1, "f"));
    char small[4];
    expect_obstacle(NO_OBSTACLE, twc_libc___strcpy_chk(small, "abc", sizeof small));
    expect_obstacle(TWC_FAULT, twc_libc___strcat_chk(small, "d", sizeof small));
    expect_obstacle(TWC_FAULT, twc_libc___sprintf_chk(small, 1, sizeof small, "%d", 1000));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        HOSTED_TEST(wrappers_match_libc_and_are_undone),
        HOSTED_TEST(exactly_the_bytes_used_are_watched),
        HOSTED_TEST(strtok_is_scratch_within_an_event),
        HOSTED_TEST(sorting_calls_the_clone_and_orders_ties_as_libc),
        HOSTED_TEST(copies_into_a_reused_block_are_undone),
        HOSTED_TEST(ending_the_process_is_a_fault_first),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
