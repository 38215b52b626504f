/* P(S), and the two policies that place each checkpoint by it. */
#include "bench.h"
#include "state/risk.h"

static double assess(twc_risk *risk, uint32_t executed, double step)
{
    return twc_risk_assess(risk, &(twc_outlook){.executed = executed, .step = step});
}

/* After so many events with a step of 1, whence buckets one unit wide. */
static twc_risk risk_after(int events)
{
    twc_policy.history = 500;
    twc_risk risk = {0};
    for (int i = 0; i < events; i++)
        assess(&risk, 1, 1);
    return risk;
}

static void note_rollbacks(twc_risk *risk, int count, double step)
{
    for (int i = 0; i < count; i++)
        twc_risk_rolled_back(risk, &(twc_recovery){.undone = 1, .step = step});
}

static void risk_is_a_buckets_rollbacks_over_all_events(void **state)
{
    (void)state;
    twc_risk risk = risk_after(200);
    note_rollbacks(&risk, 10, 1.2);
    note_rollbacks(&risk, 30, 1e300);
    assert_float_equal(assess(&risk, 0, 1.4), 0.05, 1e-9);
    assert_float_equal(assess(&risk, 0, 0.9), 0, 0);
    assert_float_equal(assess(&risk, 0, 4), 0.15, 1e-9); /* the last bucket is open */
}

static void old_rollbacks_leave_the_window(void **state)
{
    (void)state;
    twc_risk risk = risk_after(499);
    note_rollbacks(&risk, 100, 1.2);
    assert_float_equal(assess(&risk, 1, 1.2), 0.2, 1e-9);
    assert_float_equal(assess(&risk, 250, 1.2), 0.1, 1e-9);
    assert_float_equal(assess(&risk, 250, 1.2), 0, 0);
}

static void time_that_stands_still_has_a_bucket(void **state)
{
    (void)state;
    twc_risk risk = risk_after(0);
    assert_float_equal(assess(&risk, 0, 0), 0, 0);
    note_rollbacks(&risk, 1, 0);
    assert_float_equal(assess(&risk, 4, 0), 0.25, 1e-9);
}

/* Runs events, with a rollback to a state like theirs before every `gap`th. */
static int checkpoints_in(bench *lp, int events, int gap)
{
    int checkpoints = 0;
    for (int i = 1; i <= events; i++) {
        roll_back(lp, gap && i % gap == 0, (twc_recovery){.undone = 1, .step = 1});
        checkpoints += ask(lp, 1).saving == TWC_SAVE_CHECKPOINT;
    }
    return checkpoints;
}

static void both_save_all_while_warming_up_then_at_max_distance(void **state)
{
    (void)state;
    const char *const names[] = {"probabilistic", "cost-model"};
    for (int i = 0; i < 2; i++) {
        bench lp = bench_for(names[i], 100, 100);
        twc_policy.warm_up = 50;
        assert_int_equal(checkpoints_in(&lp, 50, 0), 50);
        assert_int_equal(checkpoints_in(&lp, 29, 0), 0);
        assert_int_equal(checkpoints_in(&lp, 1, 0), 1);
        assert_int_equal(checkpoints_in(&lp, 300, 0), 10);
    }
}

static void probabilistic_saves_as_often_as_states_are_restored(void **state)
{
    (void)state;
    bench lp = bench_for("probabilistic", 0, 0);
    assert_in_range(checkpoints_in(&lp, 40000, 4), 9700, 10300); /* 3.5 standard deviations */
}

/* Just after a checkpoint, with P(S) near 0.1, ds = 450 ns, and events of 1000 and 100 ns. */
static bench trained_cost_model(void)
{
    bench lp = bench_for("cost-model", 450, 1000);
    lp.event_ns[1] = 100;
    lp.outlook.event_type = 1;
    checkpoints_in(&lp, 500, 10);
    lp.outlook.event_type = 0;
    checkpoints_in(&lp, 500, 10);
    while (checkpoints_in(&lp, 1, 0) == 0)
        ;
    return lp;
}

static void cost_model_saves_when_coasting_would_cost_more(void **state)
{
    (void)state;
    bench lp = trained_cost_model();
    assert_int_equal(checkpoints_in(&lp, 4, 0), 0); /* 0.1 x 4000 < 450 */
    assert_int_equal(checkpoints_in(&lp, 1, 0), 1); /* 0.1 x 5000 >= 450 */
}

static void cost_model_prices_events_by_type(void **state)
{
    (void)state;
    bench lp = trained_cost_model();
    lp.outlook.event_type = 1;
    assert_int_equal(checkpoints_in(&lp, 20, 0), 0); /* G = 1000 + 20 x 100 */
    lp.outlook.event_type = 0;
    assert_int_equal(checkpoints_in(&lp, 2, 0), 0); /* G = 3000, then 4000 */
    assert_int_equal(checkpoints_in(&lp, 1, 0), 1);
}

static void cost_model_spares_states_that_are_never_restored(void **state)
{
    (void)state;
    bench lp = trained_cost_model();
    lp.outlook.step = 0.1;
    assert_int_equal(checkpoints_in(&lp, 20, 0), 0);
    lp.outlook.step = 1;
    assert_int_equal(checkpoints_in(&lp, 1, 0), 1);
}

static void cost_model_recounts_after_a_rollback(void **state)
{
    (void)state;
    bench lp = trained_cost_model();
    checkpoints_in(&lp, 4, 0);
    lp.outlook.since_checkpoint = 1;
    assert_plan(ask(&lp, 0), TWC_SAVE_NOTHING, 1);
    lp.outlook.since_checkpoint = 12;
    assert_plan(ask(&lp, 0), TWC_SAVE_CHECKPOINT, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(risk_is_a_buckets_rollbacks_over_all_events),
        cmocka_unit_test(old_rollbacks_leave_the_window),
        cmocka_unit_test(time_that_stands_still_has_a_bucket),
        cmocka_unit_test(both_save_all_while_warming_up_then_at_max_distance),
        cmocka_unit_test(probabilistic_saves_as_often_as_states_are_restored),
        cmocka_unit_test(cost_model_saves_when_coasting_would_cost_more),
        cmocka_unit_test(cost_model_prices_events_by_type),
        cmocka_unit_test(cost_model_spares_states_that_are_never_restored),
        cmocka_unit_test(cost_model_recounts_after_a_rollback),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
