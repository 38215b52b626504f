/* The three-LP example of Damani, Wang and Garg (their figure 2), replayed step by step under each
 * scheme with one worker per LP. P0 sends m0 for time 5 to P1, which runs it and sends m1 for time
 * 7 to P2, which runs that. Then P0's m2 for time 2 reaches P1 as a straggler. */
#include "kernel/execute.h"
#include "kernel/options.h"
#include "kernel/planning.h"
#include "kernel/post.h"
#include "kernel/sequential.h"
#include "unit.h"

enum { P0, P1, P2, LPS };
enum { SEND_M0 = 1, SEND_M2, M0, M1, M2 };

/* Each LP's state is the types that it has seen, as decimal digits. */
static void handle(void *state, const twc_event *event)
{
    uint64_t *seen = state;
    twc_log(seen, sizeof *seen);
    *seen = *seen * 10 + (uint64_t)event->type;
    if (event->type == SEND_M0)
        twc_send(P1, 5 - event->time, M0, NULL, 0);
    else if (event->type == SEND_M2)
        twc_send(P1, 2 - event->time, M2, NULL, 0);
    else if (event->type == M0)
        twc_send(P2, 7 - event->time, M1, NULL, 0);
}

static twc_team team;

static uint64_t seen_by(uint32_t lp)
{
    return *(uint64_t *)twc_model.lps[lp].state;
}

static const twc_counters *counters_of(uint32_t lp)
{
    return &team.workers[lp].counters;
}

static void run(uint32_t lp, uint32_t events)
{
    twc_worker *worker = &team.workers[lp];
    twc_call.pool = &worker->pool;
    twc_read_mail(worker);
    twc_run_earliest(worker, events);
    twc_flush_mail(worker);
}

static void schedule_at_p0(double time, int type)
{
    twc_message *message = twc_pool_take(&team.workers[P0].pool, sizeof *message);
    *message = (twc_message){.time = time, .age = 1, .type = type};
    twc_queue_push(&team.workers[P0].queue, twc_entry_of(message));
}

static void run_up_to_the_straggler(twc_cancellation scheme)
{
    twc_options.cancel = scheme;
    twc_model_build();
    team = (twc_team){.workers = twc_allocate(LPS, sizeof *team.workers),
                      .mailboxes = twc_allocate(LPS, sizeof *team.mailboxes),
                      .count = LPS};
    for (uint32_t lp = 0; lp < LPS; lp++)
        twc_worker_open(&team.workers[lp], &team, lp);
    schedule_at_p0(0, SEND_M0);
    schedule_at_p0(1, SEND_M2);
    run(P0, 1);
    run(P1, 1);
    run(P2, 1);
    assert_int_equal(seen_by(P1), M0);
    assert_int_equal(seen_by(P2), M1);

    run(P0, 1);
    run(P1, 1);
    assert_int_equal(seen_by(P1), M2);
    assert_int_equal(counters_of(P1)->rollbacks, 1);
}

static void run_to_the_end(void)
{
    for (uint32_t lp = 0; lp < LPS; lp++)
        run(lp, 10);
    assert_int_equal(seen_by(P1), 10 * M2 + M0);
    assert_int_equal(seen_by(P2), M1);
    assert_int_equal(counters_of(P0)->rollbacks, 0);
    assert_int_equal(counters_of(P1)->rollbacks, 1);
}

static void aggressive_cancels_m1(void **unused)
{
    (void)unused;
    run_up_to_the_straggler(TWC_AGGRESSIVE);
    run(P2, 10);
    assert_int_equal(seen_by(P2), 0);
    run_to_the_end();
    assert_int_equal(counters_of(P1)->antimessages, 1);
    assert_int_equal(counters_of(P2)->rollbacks, 1);
}

static void lazy_lets_m1_stand(void **unused)
{
    (void)unused;
    run_up_to_the_straggler(TWC_LAZY);
    run_to_the_end();
    assert_int_equal(counters_of(P1)->antimessages, 0);
    assert_int_equal(counters_of(P1)->reused_sends, 1);
    assert_int_equal(counters_of(P2)->rollbacks, 0);
}

static void vector_orphans_m1_with_one_token(void **unused)
{
    (void)unused;
    run_up_to_the_straggler(TWC_VECTOR);
    run(P2, 10);
    assert_int_equal(seen_by(P2), 0);
    assert_int_equal(team.workers[P2].queue.count, 0);
    run_to_the_end();
    assert_int_equal(counters_of(P2)->rollbacks, 1);
    for (uint32_t lp = 0; lp < LPS; lp++) {
        assert_int_equal(counters_of(lp)->antimessages, 0);
        assert_int_equal(counters_of(lp)->tokens, lp == P1);
    }
}

/* m1 depends on P0 and P1, so with P2's own entry it would make three. */
static void vector_waits_at_the_k_bound_until_gvt_drops_an_entry(void **unused)
{
    (void)unused;
    run_up_to_the_straggler(TWC_VECTOR);
    twc_options.max_dependencies = 2;
    run(P1, 10);
    run(P2, 10);
    assert_int_equal(seen_by(P2), 0);
    team.workers[P2].gvt = twc_key_at(1.5);
    run(P2, 10);
    assert_int_equal(seen_by(P2), M1);
}

int main(void)
{
    static const twc_clones clones = {{(twc_function)handle, NULL, (twc_function)handle}};
    twc_register_clones(&clones, 1);
    twc_options.strategy = twc_find_strategy("incremental");
    twc_add_lps(&(twc_lp_type){.state_size = sizeof(uint64_t), .event = handle}, LPS);
    twc_model.end = 100;
    twc_partition_evenly(LPS, 0, 1);
    twc_planning_open();
    twc_thread_open(__builtin_frame_address(0));
    twc_thread.effects = TWC_HOLD;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(aggressive_cancels_m1), cmocka_unit_test(lazy_lets_m1_stand),
        cmocka_unit_test(vector_orphans_m1_with_one_token),
        cmocka_unit_test(vector_waits_at_the_k_bound_until_gvt_drops_an_entry)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
