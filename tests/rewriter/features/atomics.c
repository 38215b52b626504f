/* Atomic objects, and the builtins that write through pointers. */
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>

typedef struct {
    atomic_ulong counter;
    _Atomic(unsigned) small;
    atomic_flag flag;
    unsigned long plain, expected, product;
    char byte;
} state;

static atomic_ulong total;

static uint64_t step(state *s, uint64_t input)
{
    uint64_t sum = atomic_fetch_add(&s->counter, input % 10);
    atomic_store(&s->small, (unsigned)input);
    s->small++;
    s->counter ^= 1;
    sum += atomic_exchange(&s->small, 3) + atomic_flag_test_and_set(&s->flag);
    if (input & 1)
        atomic_flag_clear(&s->flag);
    sum += atomic_compare_exchange_strong(&s->counter, &s->expected, input % 100);
    __sync_fetch_and_add(&s->plain, 2);
    sum += __sync_val_compare_and_swap(&s->plain, 4, 9);
    __atomic_fetch_xor(&s->plain, input & 7, __ATOMIC_RELAXED);
    __atomic_load(&s->plain, &s->product, __ATOMIC_RELAXED);
    sum += __atomic_test_and_set(&s->byte, __ATOMIC_RELAXED);
    sum += __builtin_mul_overflow(s->product, input, &s->product);
    if (input % 64 == 0)
        atomic_fetch_add_explicit(&total, 1, memory_order_relaxed);
    return sum + atomic_load(&s->counter) + s->expected + s->plain + s->product;
}

static void __attribute__((destructor)) report_total(void)
{
    printf("%lu\n", atomic_load(&total));
}

#include "model.h"
