/* The queue pops exactly what a plain binary heap pops, whatever the shape of the times. */
#include "kernel/queue.h"
#include "kernel/chaos.h"
#include "unit.h"

#include <stdlib.h>

static uint64_t dice, sends;
static twc_queue queue;
static TWC_ARRAY(twc_message *) heap;

static double uniform(void)
{
    return (twc_roll(&dice, 1U << 30) + 0.5) / (1U << 30);
}

static double exponential(void)
{
    return -log(uniform());
}

static double whole(void)
{
    return twc_roll(&dice, 3);
}

static double instant(void)
{
    return 0;
}

static double mixed_scales(void)
{
    return ldexp(uniform(), (int)twc_roll(&dice, 100) - 50);
}

static double rare_outliers(void)
{
    return twc_roll(&dice, 5000) ? exponential() : twc_roll(&dice, 2) ? 1e300 : INFINITY;
}

static double stragglers(void)
{
    return exponential() - 0.3;
}

static void push(double time)
{
    twc_message *message = malloc(sizeof *message);
    assert_non_null(message);
    *message = (twc_message){.time = fmax(time, 0),
                             .priority = (int)twc_roll(&dice, 3) - 1,
                             .age = twc_roll(&dice, 2) + 1,
                             .from = twc_roll(&dice, 50),
                             .count = sends++,
                             .type = (int)twc_roll(&dice, 3)};
    twc_queue_push(&queue, twc_entry_of(message));
    TWC_APPEND(heap) = message;
    size_t place = heap.count - 1;
    for (; place && twc_comes_before(message, heap.items[(place - 1) / 2]); place = (place - 1) / 2)
        heap.items[place] = heap.items[(place - 1) / 2];
    heap.items[place] = message;
}

static double pop(void)
{
    const twc_entry *first = twc_queue_first(&queue);
    twc_message *expected = heap.items[0], *last = heap.items[--heap.count];
    assert_non_null(first);
    assert_ptr_equal(first->message, expected);
    assert_int_equal(first->time_bits, twc_time_bits(expected->time));
    twc_queue_pop(&queue, first);
    size_t place = 0;
    for (size_t child = 1; child < heap.count; place = child, child = 2 * child + 1) {
        child +=
            child + 1 < heap.count && twc_comes_before(heap.items[child + 1], heap.items[child]);
        if (!twc_comes_before(heap.items[child], last))
            break;
        heap.items[place] = heap.items[child];
    }
    heap.items[place] = last;
    double time = expected->time;
    free(expected);
    return time;
}

static void put_back(twc_entry entry, void *count)
{
    ++*(size_t *)count;
    twc_queue_push(&queue, entry);
}

static void hold(double (*delay)(void))
{
    static const size_t populations[] = {1, 9, 70, 3000, 40000};
    for (size_t i = 0; i < sizeof populations / sizeof *populations; i++) {
        while (heap.count < populations[i])
            push(delay());
        for (size_t step = 0; step < 2000 + 2 * populations[i]; step++) {
            push(pop() + delay());
            if (step == populations[i]) {
                size_t visited = 0;
                twc_queue_drain(&queue, put_back, &visited);
                assert_int_equal(visited, populations[i]);
            }
        }
        while (heap.count)
            pop();
        assert_null(twc_queue_first(&queue));
    }
    twc_queue_close(&queue);
}

#define HOLD_TEST(delay)                                                                           \
    static void with_##delay(void **unused)                                                        \
    {                                                                                              \
        (void)unused;                                                                              \
        hold(delay);                                                                               \
    }

HOLD_TEST(exponential)
HOLD_TEST(whole)
HOLD_TEST(instant)
HOLD_TEST(mixed_scales)
HOLD_TEST(rare_outliers)
HOLD_TEST(stragglers)

static void with_ties_by_content(void **unused)
{
    (void)unused;
    twc_ties_by_content = true;
    hold(whole);
    twc_ties_by_content = false;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(with_exponential),    cmocka_unit_test(with_whole),
        cmocka_unit_test(with_instant),        cmocka_unit_test(with_mixed_scales),
        cmocka_unit_test(with_rare_outliers),  cmocka_unit_test(with_stragglers),
        cmocka_unit_test(with_ties_by_content)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
