/* The table of strategies, and those that never adapt. */
#include "bench.h"

static void finds_each_strategy_by_its_exact_name(void **state)
{
    (void)state;
    for (const twc_strategy *const *row = twc_strategies; *row; row++)
        assert_ptr_equal(twc_find_strategy((*row)->name), *row);
    assert_null(twc_find_strategy("cop"));
    assert_null(twc_find_strategy(""));
}

static void copy_saves_every_state(void **state)
{
    (void)state;
    bench lp = bench_for("copy", 0, 0);
    assert_plan(ask(&lp, 0), TWC_SAVE_CHECKPOINT, 1);
    assert_plan(ask(&lp, 1), TWC_SAVE_CHECKPOINT, 1);
}

static void periodic_keeps_its_spacing_across_a_rollback(void **state)
{
    (void)state;
    bench lp = bench_for("periodic", 0, 0);
    assert_plan(ask(&lp, 0), TWC_SAVE_CHECKPOINT, 4);
    assert_plan(ask(&lp, 4), TWC_SAVE_CHECKPOINT, 4);
    lp.outlook.since_checkpoint = 1;
    assert_plan(ask(&lp, 0), TWC_SAVE_NOTHING, 3);
    assert_plan(ask(&lp, 3), TWC_SAVE_CHECKPOINT, 4);
}

static void periodic_splits_an_interval_too_long_for_one_span(void **state)
{
    (void)state;
    bench lp = bench_for("periodic", 0, 0);
    twc_policy.interval = UINT16_MAX + 10;
    assert_plan(ask(&lp, 0), TWC_SAVE_CHECKPOINT, UINT16_MAX);
    assert_plan(ask(&lp, UINT16_MAX), TWC_SAVE_NOTHING, 10);
    assert_plan(ask(&lp, 10), TWC_SAVE_CHECKPOINT, UINT16_MAX);
}

static void incremental_logs_even_what_could_be_reversed(void **state)
{
    (void)state;
    bench lp = bench_for("incremental", 0, 0);
    lp.outlook.can_reverse = true;
    assert_plan(ask(&lp, 0), TWC_SAVE_LOG, UINT16_MAX);
}

static void reverse_logs_what_it_cannot_reverse(void **state)
{
    (void)state;
    bench lp = bench_for("reverse", 0, 0);
    assert_plan(ask(&lp, 0), TWC_SAVE_LOG, UINT16_MAX);
    lp.outlook.can_reverse = true;
    assert_plan(ask(&lp, 1), TWC_SAVE_REVERSE, UINT16_MAX);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(finds_each_strategy_by_its_exact_name),
        cmocka_unit_test(copy_saves_every_state),
        cmocka_unit_test(periodic_keeps_its_spacing_across_a_rollback),
        cmocka_unit_test(periodic_splits_an_interval_too_long_for_one_span),
        cmocka_unit_test(incremental_logs_even_what_could_be_reversed),
        cmocka_unit_test(reverse_logs_what_it_cannot_reverse),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
