#include "kernel/pool.h"
#include "unit.h"

static void a_class_holds_its_sizes_with_little_waste(void **unused)
{
    (void)unused;
    for (size_t bytes = 1; bytes < (size_t)1 << 40; bytes += 1 + bytes / 97) {
        unsigned index = twc_class_of(bytes);
        size_t room = twc_class_bytes(index);
        assert_true(index < TWC_CLASS_COUNT);
        assert_in_range(room, bytes, bytes + bytes / 4 + TWC_LINE);
        assert_int_equal(twc_class_of(room), index);
    }
}

/* As when one thread only sends and another only receives. */
static void blocks_given_to_another_pool_come_back(void **unused)
{
    (void)unused;
    static twc_pool producer, consumer;
    uintptr_t lowest = UINTPTR_MAX, highest = 0;
    for (int i = 0; i < 1000000; i++) {
        void *block = twc_pool_take(&producer, 50);
        assert_int_equal((uintptr_t)block % TWC_LINE, 0);
        lowest = (uintptr_t)block < lowest ? (uintptr_t)block : lowest;
        highest = (uintptr_t)block > highest ? (uintptr_t)block : highest;
        twc_pool_give(&consumer, block, 50);
    }
    assert_in_range(highest - lowest, 0, 512 << 10);
    assert_int_equal(producer.used, 64000000);
    assert_int_equal(producer.used + consumer.used, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_class_holds_its_sizes_with_little_waste),
                                       cmocka_unit_test(blocks_given_to_another_pool_come_back)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
