/* Where a thread with nothing to do waits. It spins at first, since news usually comes within a
 * microsecond, and then sleeps, since the thread it waits for may need its core. */
#ifndef TWC_KERNEL_DOORBELL_H
#define TWC_KERNEL_DOORBELL_H

#include <stdalign.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    alignas(128) _Atomic uint32_t listeners;
    _Atomic uint32_t rings;
    long spin_ns, sleep_ns;
} twc_doorbell;

/* One thread's wait. Zero it to start with. */
typedef struct {
    uint64_t since; /* ticks; 0 while it is not waiting */
    uint32_t rings_heard;
    bool listening;
} twc_waiter;

void twc_doorbell_wake(twc_doorbell *doorbell);

static inline void twc_doorbell_ring(twc_doorbell *doorbell)
{
    if (atomic_load_explicit(&doorbell->listeners, memory_order_relaxed))
        twc_doorbell_wake(doorbell);
}

/* Call each time a look for work finds none. A sleep is short, so a missed ring costs only time. */
void twc_wait(twc_doorbell *doorbell, twc_waiter *waiter);
void twc_stop_waiting(twc_doorbell *doorbell, twc_waiter *waiter);

#endif
