#include "kernel/gvt.h"
#include "unit.h"

static twc_report report_at(double time)
{
    twc_report report = twc_empty_report();
    report.floor = twc_key_at(time);
    report.last_vote = INFINITY;
    return report;
}

static void a_round_ends_when_all_have_reported(void **unused)
{
    (void)unused;
    static twc_report_board boards[2];
    twc_report early = report_at(3), late = report_at(5), next = report_at(9), total;
    uint32_t seen = 0;
    twc_publish_report(&boards[0], 1, &early);
    assert_false(twc_gather_reports(boards, 2, 1, &seen, &total));
    twc_publish_report(&boards[1], 1, &late);
    twc_publish_report(&boards[0], 2, &next); /* a quick worker is in the next round already */
    assert_true(twc_gather_reports(boards, 2, 1, &seen, &total));
    assert_true(total.floor.time == 3);
    assert_false(twc_gather_reports(boards, 2, 2, &seen, &total));
}

static void expect_verdict(twc_report total, twc_halt halt, double gvt)
{
    twc_key key = twc_key_at(1);
    assert_int_equal(twc_judge_round(&total, 10, &key), halt);
    assert_true(key.time == gvt);
}

static void the_end_time_is_exclusive(void **unused)
{
    (void)unused;
    expect_verdict(report_at(nextafter(10, 0)), TWC_GO_ON, nextafter(10, 0));
    expect_verdict(report_at(10), TWC_HALT_FINISHED, 10);
}

static void a_fault_counts_only_when_nothing_is_earlier(void **unused)
{
    (void)unused;
    twc_report total = report_at(4);
    total.details.suspended = twc_key_at(5);
    expect_verdict(total, TWC_GO_ON, 4);
    total.floor = twc_key_at(INFINITY);
    expect_verdict(total, TWC_HALT_SUSPENDED, 5);
}

static void nothing_commits_past_the_last_vote(void **unused)
{
    (void)unused;
    twc_report total = report_at(4);
    total.last_vote = 6;
    expect_verdict(total, TWC_GO_ON, 4);
    total.floor = twc_key_at(20);
    expect_verdict(total, TWC_HALT_VOTED, 6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_round_ends_when_all_have_reported),
        cmocka_unit_test(the_end_time_is_exclusive),
        cmocka_unit_test(a_fault_counts_only_when_nothing_is_earlier),
        cmocka_unit_test(nothing_commits_past_the_last_vote)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
