#include "kernel/partition.h"
#include "kernel/model.h"
#include "unit.h"

static void ranks_hold_every_lp_once_and_in_order(void **unused)
{
    (void)unused;
    static const uint32_t counts[] = {1, 2, 7, 4096, 4097, 1000003};
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
        twc_model.lp_count = counts[i];
        uint32_t next = 0;
        for (uint32_t rank = 0; rank < 3; rank++) {
            twc_partition_evenly(2, rank, 3);
            assert_int_equal(twc_model.first_local, next);
            for (; next < twc_model.end_local; next++)
                assert_false(twc_is_far(twc_owner_of(next)));
        }
        assert_int_equal(next, counts[i]);
    }
}

static void balancing_keeps_neighbours_together(void **unused)
{
    (void)unused;
    const double load[] = {3, 3, 1, 1, 1, 1, 1, 1};
    uint16_t owner[8];
    assert_true(twc_balance(load, 8, 2, owner) == 6);
    assert_memory_equal(owner, ((uint16_t[]){0, 0, 1, 1, 1, 1, 1, 1}), sizeof owner);
}

static void balancing_parts_them_when_it_must(void **unused)
{
    (void)unused;
    const double load[] = {4, 8, 4};
    uint16_t owner[3];
    assert_true(twc_balance(load, 3, 2, owner) == 8);
    assert_int_equal(owner[0], owner[2]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(ranks_hold_every_lp_once_and_in_order),
                                       cmocka_unit_test(balancing_keeps_neighbours_together),
                                       cmocka_unit_test(balancing_parts_them_when_it_must)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
