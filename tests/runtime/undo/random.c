/* The random streams: their distributions, and one step for each draw. */
#include "host.h"

#include "undo/random.h"

enum { DRAWS = 4000000, BINS = 1000 };

/* Each of these maps a variate through its distribution function, which should make it uniform. */
static double from_exponential(void)
{
    return -expm1(-twc_exponential(2.5) / 2.5);
}

static double from_normal(void)
{
    return erfc(-(twc_normal(10, 3) - 10) / 3 / M_SQRT2) / 2;
}

static double from_below(void)
{
    const uint64_t bound = UINT64_MAX / 3 * 2;
    return (double)twc_below(bound) / (double)bound;
}

static double from_rand(void)
{
    return twc_libc_rand() / (RAND_MAX + 1.0);
}

static double from_mrand48(void)
{
    return (double)twc_libc_mrand48() * 0x1p-32 + 0.5;
}

/* The first draws of neighbouring LPs, as a point in a square. */
static double from_neighbours(void)
{
    static uint64_t lp;
    lps[0].stream = twc_stream_start(1, lp++) - TWC_STREAM_STEP;
    double coarse = floor(twc_uniform() * 25);
    lps[0].stream = twc_stream_start(1, lp++) - TWC_STREAM_STEP;
    return (coarse + twc_uniform()) / 25;
}

static void expect_uniform(double (*draw)(void))
{
    double counts[BINS] = {0};
    int extreme = 0;
    for (int i = 0; i < DRAWS; i++) {
        double value = draw();
        assert_true(value >= 0 && value < 1);
        counts[(int)(value * BINS)]++;
        extreme += value > 1 - 5e-5; /* beyond the start of both ziggurats' tails */
    }
    const double expected = (double)DRAWS / BINS;
    double chi_square = 0;
    for (int bin = 0; bin < BINS; bin++)
        chi_square += (counts[bin] - expected) * (counts[bin] - expected) / expected;
    /* Four standard deviations either way. */
    assert_in_range(chi_square, 820, 1180);
    assert_in_range(extreme, 143, 257);
}

static void distributions_fit(void **unused)
{
    (void)unused;
    double (*const draws[])(void) = {twc_uniform, from_exponential, from_normal,  from_below,
                                     from_rand,   twc_libc_drand48, from_mrand48, from_neighbours};
    begin_event(0, TWC_PLAIN, TWC_PERFORM);
    for (size_t i = 0; i < sizeof draws / sizeof *draws; i++)
        expect_uniform(draws[i]);
}

static void each_draw_takes_one_step(void **unused)
{
    (void)unused;
    begin_event(0, TWC_FORWARD, TWC_HOLD);
    twc_word start = lps[0].stream;
    for (int i = 0; i < 100000; i++) {
        from_exponential();
        from_normal();
        from_below();
        twc_libc_random();
        assert_int_equal(twc_below(i % 2), 0);
    }
    twc_undraw(500000);
    assert_int_equal(lps[0].stream, start);
}

static int first_rand_after_seeding(unsigned lp, unsigned seed)
{
    begin_event(lp, TWC_PLAIN, TWC_PERFORM);
    twc_libc_srand(seed);
    int value = twc_libc_rand();
    end_event();
    return value;
}

static void seeds_matter_in_handlers_and_in_main(void **unused)
{
    (void)unused;
    int value = first_rand_after_seeding(0, 5);
    assert_int_equal(first_rand_after_seeding(0, 5), value);
    assert_int_not_equal(first_rand_after_seeding(0, 6), value);
    assert_int_not_equal(first_rand_after_seeding(1, 5), value);
    twc_libc_srand(99);
    assert_int_not_equal(first_rand_after_seeding(0, 5), value);
    value = twc_libc_rand();
    srand(99);
    assert_int_equal(rand(), value);
}

static void main_has_a_stream_of_its_own(void **unused)
{
    (void)unused;
    twc_seed_main_stream(1);
    uint64_t first = twc_random();
    assert_int_not_equal(twc_random(), first);
    twc_seed_main_stream(1);
    begin_event(0, TWC_PLAIN, TWC_PERFORM);
    assert_int_not_equal(twc_random(), first);
    end_event();
    assert_int_equal(twc_random(), first);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        HOSTED_TEST(distributions_fit),
        HOSTED_TEST(each_draw_takes_one_step),
        HOSTED_TEST(seeds_matter_in_handlers_and_in_main),
        HOSTED_TEST(main_has_a_stream_of_its_own),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
