/* The adaptive periodic policies, against intervals worked out from their formulas. A period is 100
 * events and xmax is 15 unless a test says otherwise. */
#include "bench.h"

static bench started(const char *name, double checkpoint_ns, double event_ns, int first_interval)
{
    bench lp = bench_for(name, checkpoint_ns, event_ns);
    assert_plan(ask(&lp, 0), TWC_SAVE_CHECKPOINT, first_interval);
    return lp;
}

/* The interval chosen after a period with so many rollbacks, each of the given length. */
static int after_period(bench *lp, int rollbacks, uint32_t undone)
{
    roll_back(lp, rollbacks, (twc_recovery){.undone = undone});
    return ask(lp, 100).span;
}

static void ronngren_moves_toward_the_optimum(void **state)
{
    (void)state;
    bench lp = started("ronngren", 200, 100, 5);
    assert_int_equal(after_period(&lp, 3, 1), 8);  /* xmin = ceil(11.5); ceil(3 + 4.8) */
    assert_int_equal(after_period(&lp, 3, 1), 10); /* ceil(4.8 + 4.8) */
    assert_int_equal(after_period(&lp, 20, 1), 8); /* xmin = ceil(4.47); 6 + 2 exactly */
}

static void ronngren_goes_to_xmax_without_rollbacks(void **state)
{
    (void)state;
    bench lp = started("ronngren", 200, 100, 5);
    const int expected[] = {9, 12, 14, 15, 15};
    for (size_t i = 0; i < sizeof expected / sizeof *expected; i++)
        assert_int_equal(after_period(&lp, 0, 0), expected[i]);
}

static void ronngren_ends_a_period_early_on_a_burst(void **state)
{
    (void)state;
    bench lp = started("ronngren", 50, 100, 5);
    roll_back(&lp, 25, (twc_recovery){.undone = 1});
    assert_int_equal(ask(&lp, 30).span, 5);
    roll_back(&lp, 1, (twc_recovery){.undone = 1});
    assert_int_equal(ask(&lp, 10).span, 4); /* xmin = ceil(sqrt(1 / 0.65)) = 2; ceil(3 + 0.8) */
}

static void extreme_costs_stay_within_bounds(void **state)
{
    (void)state;
    bench huge = started("predictive", 1e8, 0, 5);
    twc_policy.max_interval = 1000000;
    for (int period = 0; period < 2; period++)
        after_period(&huge, 1, 1);
    assert_int_equal(after_period(&huge, 1, 1), UINT16_MAX - 100); /* the rest of the interval */

    bench tiny = started("predictive", 0, 1e8, 5);
    for (int period = 0; period < 2; period++)
        after_period(&tiny, 1, 1);
    assert_int_equal(after_period(&tiny, 1, 1), 1);
}

static void predictive_extrapolates_from_three_periods(void **state)
{
    (void)state;
    bench lp = started("predictive", 200, 100, 5);
    assert_int_equal(after_period(&lp, 1, 1), 5);
    assert_int_equal(after_period(&lp, 2, 1), 5);
    assert_int_equal(after_period(&lp, 4, 1), 8); /* p1 = 0.12 - 0.06 + 0.01; ceil(7.56) */
}

static void predictive_uses_the_last_five_periods(void **state)
{
    (void)state;
    bench lp = started("predictive", 200, 100, 5);
    const int rollbacks[] = {50, 5, 3, 3, 3};
    for (size_t i = 0; i < sizeof rollbacks / sizeof *rollbacks; i++)
        after_period(&lp, rollbacks[i], 1);
    /* p1 = (5 x 4 - 10 x 3 + 10 x 3 - 5 x 3 + 5) / 100; ceil(6.32) */
    assert_int_equal(after_period(&lp, 4, 1), 7);
}

static void predictive_counts_the_cost_of_discarding(void **state)
{
    (void)state;
    bench lp = started("predictive", 200, 100, 5);
    lp.outlook.discard_ns = 800;
    for (int period = 0; period < 2; period++)
        after_period(&lp, 10, 5);
    assert_int_equal(after_period(&lp, 10, 5), 11); /* ceil(sqrt(2 (200 + 0.5 x 800) / 10)) */
}

static void predictive_ignores_impossible_predictions(void **state)
{
    (void)state;
    bench falling = started("predictive", 200, 100, 5);
    after_period(&falling, 20, 1);
    after_period(&falling, 12, 1);
    assert_int_equal(after_period(&falling, 4, 1), 5); /* p1 = -0.04 */

    bench deepening = started("predictive", 200, 100, 5);
    after_period(&deepening, 10, 3);
    after_period(&deepening, 10, 6);
    assert_int_equal(after_period(&deepening, 10, 9), 5); /* p2 = 1.2 */
}

static void predictive_takes_xmax_when_no_rollback_is_expected(void **state)
{
    (void)state;
    bench lp = started("predictive", 200, 100, 5);
    after_period(&lp, 3, 1);
    after_period(&lp, 2, 1);
    assert_int_equal(after_period(&lp, 1, 1), 15); /* p1 = 0, which rounding must not make less */
}

/* Each period here has one checkpoint of 1000 ns, and a coasted event takes 10 ns. */
static int after_coasting(bench *lp, uint32_t coasted)
{
    roll_back(lp, 1, (twc_recovery){.undone = 1, .coasted = coasted});
    return ask(lp, 100).span;
}

static void fleischmann_turns_when_the_cost_rises_significantly(void **state)
{
    (void)state;
    bench lp = started("fleischmann", 1000, 10, 1);
    assert_int_equal(after_coasting(&lp, 20), 2); /* 1200 */
    assert_int_equal(after_coasting(&lp, 0), 3);  /* 1000 */
    assert_int_equal(after_coasting(&lp, 4), 4);  /* 1040: within the tolerance */
    assert_int_equal(after_coasting(&lp, 10), 3); /* 1100: beyond it */
    assert_int_equal(after_coasting(&lp, 5), 2);  /* 1050 */
    assert_int_equal(after_coasting(&lp, 20), 3); /* 1200 */
}

static void fleischmann_stays_between_one_and_xmax(void **state)
{
    (void)state;
    bench lp = started("fleischmann", 1000, 10, 1);
    twc_policy.max_interval = 3;
    const struct {
        uint32_t coasted;
        int interval;
    } periods[] = {{0, 2}, {50, 1}, {0, 2}, {0, 3}, {0, 3}};
    for (size_t i = 0; i < sizeof periods / sizeof *periods; i++)
        assert_int_equal(after_coasting(&lp, periods[i].coasted), periods[i].interval);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ronngren_moves_toward_the_optimum),
        cmocka_unit_test(ronngren_goes_to_xmax_without_rollbacks),
        cmocka_unit_test(ronngren_ends_a_period_early_on_a_burst),
        cmocka_unit_test(extreme_costs_stay_within_bounds),
        cmocka_unit_test(predictive_extrapolates_from_three_periods),
        cmocka_unit_test(predictive_uses_the_last_five_periods),
        cmocka_unit_test(predictive_counts_the_cost_of_discarding),
        cmocka_unit_test(predictive_ignores_impossible_predictions),
        cmocka_unit_test(predictive_takes_xmax_when_no_rollback_is_expected),
        cmocka_unit_test(fleischmann_turns_when_the_cost_rises_significantly),
        cmocka_unit_test(fleischmann_stays_between_one_and_xmax),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
