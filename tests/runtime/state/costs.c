/* Cost estimates: they must shrug off bad samples, follow real changes, and seldom read the clock.
 */
#include "state/costs.h"

#include "bench.h"

static void add_samples(twc_estimate *estimate, int count, double ns)
{
    for (int i = 0; i < count; i++)
        twc_estimate_add(estimate, ns);
}

static void forgets_a_cold_first_sample(void **state)
{
    (void)state;
    twc_estimate estimate = {0};
    twc_estimate_add(&estimate, 900000);
    twc_estimate_add(&estimate, 40);
    assert_float_equal(estimate.ns, 40, 0);
}

static void limits_the_harm_of_a_lost_time_slice(void **state)
{
    (void)state;
    twc_estimate estimate = {0};
    add_samples(&estimate, 8, 40);
    twc_estimate_add(&estimate, 4e6);
    assert_float_equal(estimate.ns, 115, 0); /* 40 + (16 x 40 - 40) / 8 */
}

static void follows_a_state_that_grows(void **state)
{
    (void)state;
    twc_estimate estimate = {0};
    add_samples(&estimate, 8, 10);
    add_samples(&estimate, 40, 100000);
    assert_float_equal(estimate.ns, 100000, 2000);
}

static void never_estimates_zero(void **state)
{
    (void)state;
    twc_estimate estimate = {0};
    add_samples(&estimate, 8, -3);
    assert_float_equal(estimate.ns, 1, 0);
}

static int timed_plans(double checkpoint_ns, int plans)
{
    bench lp = bench_for("ronngren", checkpoint_ns, 20);
    int timed = 0;
    for (int i = 0; i < plans; i++)
        timed += ask(&lp, 15).timed;
    return timed;
}

static void times_cheap_plans_rarely_and_dear_ones_always(void **state)
{
    (void)state;
    assert_int_equal(timed_plans(5, 8 + 3100), 8 + 100);
    assert_int_equal(timed_plans(100000, 1000), 1000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(forgets_a_cold_first_sample),
        cmocka_unit_test(limits_the_harm_of_a_lost_time_slice),
        cmocka_unit_test(follows_a_state_that_grows),
        cmocka_unit_test(never_estimates_zero),
        cmocka_unit_test(times_cheap_plans_rarely_and_dear_ones_always),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
