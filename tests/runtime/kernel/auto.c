/* auto's choices, for LPs whose costs the test makes up. */
#include "state/strategy.h"
#include "unit.h"

#include <stdlib.h>

typedef struct {
    size_t state_bytes, log_bytes, tape_bytes;
    double checkpoint_ns, plain_ns, logged_ns, forward_ns;
    bool can_reverse;
} costs;

typedef struct {
    void *memory, *shared;
} simulated_lp;

/* Follows its plans for a while, and returns the share of events saved in the way wanted. */
static double share_of(twc_saving wanted, simulated_lp lp, costs cost)
{
    const twc_strategy *strategy = twc_find_strategy("auto");
    twc_outlook outlook = {
        .state_bytes = cost.state_bytes, .can_reverse = cost.can_reverse, .shared = lp.shared};
    double events = 0, matching = 0;
    while (events < 200000) {
        twc_plan plan = strategy->plan(lp.memory, &outlook);
        assert_true(plan.span > 0 && (plan.saving != TWC_SAVE_REVERSE || cost.can_reverse));
        twc_sample sample = {plan.saving, 0, cost.checkpoint_ns, cost.plain_ns, 0, lp.shared};
        if (plan.saving == TWC_SAVE_LOG)
            sample = (twc_sample){plan.saving, 0, 0, cost.logged_ns, cost.log_bytes, lp.shared};
        else if (plan.saving == TWC_SAVE_REVERSE)
            sample = (twc_sample){plan.saving, 0, 0, cost.forward_ns, cost.tape_bytes, lp.shared};
        if (plan.timed)
            strategy->measured(lp.memory, &sample);
        outlook.executed = plan.span;
        events += plan.span;
        matching += plan.saving == wanted ? plan.span : 0;
    }
    return matching / events;
}

static const costs small_and_busy = {512, 8000, 4000, 30, 200, 1400, 1600, true};
static const costs large_and_sparse = {1 << 20, 64, 8, 40000, 20, 30, 25, true};

static int make_lp(void **state)
{
    static simulated_lp lp;
    const twc_strategy *strategy = twc_find_strategy("auto");
    free(lp.memory);
    free(lp.shared);
    lp = (simulated_lp){calloc(1, strategy->lp_size), calloc(1, strategy->shared_size)};
    *state = &lp;
    return 0;
}

static void sparse_writes_are_reversed_and_never_copied(void **state)
{
    assert_true(share_of(TWC_SAVE_REVERSE, *(simulated_lp *)*state, large_and_sparse) > 0.99);
    assert_true(share_of(TWC_SAVE_CHECKPOINT, *(simulated_lp *)*state, large_and_sparse) == 0);
}

static void the_log_stands_in_for_missing_reverse_code(void **state)
{
    costs cost = large_and_sparse;
    cost.can_reverse = false;
    assert_true(share_of(TWC_SAVE_LOG, *(simulated_lp *)*state, cost) == 1);
}

static void an_lp_follows_its_changing_costs(void **state)
{
    simulated_lp lp = *(simulated_lp *)*state;
    assert_true(share_of(TWC_SAVE_CHECKPOINT, lp, small_and_busy) > 0.99);
    assert_true(share_of(TWC_SAVE_CHECKPOINT, lp, large_and_sparse) < 0.2);
    assert_true(share_of(TWC_SAVE_CHECKPOINT, lp, small_and_busy) > 0.6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(sparse_writes_are_reversed_and_never_copied, make_lp),
        cmocka_unit_test_setup(the_log_stands_in_for_missing_reverse_code, make_lp),
        cmocka_unit_test_setup(an_lp_follows_its_changing_costs, make_lp)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
