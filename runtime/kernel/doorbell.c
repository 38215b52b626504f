#include "kernel/doorbell.h"

#include "kernel/clock.h"

#include <limits.h>
#include <linux/futex.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

void twc_doorbell_wake(twc_doorbell *doorbell)
{
    doorbell->rings++;
    syscall(SYS_futex, &doorbell->rings, FUTEX_WAKE_PRIVATE, INT_MAX);
}

static void relax(void)
{
#ifdef __x86_64__
    __builtin_ia32_pause();
#else
    __asm__ volatile("yield");
#endif
}

void twc_wait(twc_doorbell *doorbell, twc_waiter *waiter)
{
    uint64_t now = twc_ticks();
    waiter->since = waiter->since ? waiter->since : now;
    if (twc_ns_between(waiter->since, now) < (double)doorbell->spin_ns) {
        relax();
        return;
    }
    if (waiter->listening) {
        syscall(SYS_futex, &doorbell->rings, FUTEX_WAIT_PRIVATE, waiter->rings_heard,
                &(struct timespec){.tv_nsec = doorbell->sleep_ns});
    } else {
        /* The caller looks once more before the first sleep. */
        waiter->listening = true;
        doorbell->listeners++;
    }
    waiter->rings_heard = doorbell->rings;
}

void twc_stop_waiting(twc_doorbell *doorbell, twc_waiter *waiter)
{
    if (waiter->listening)
        doorbell->listeners--;
    *waiter = (twc_waiter){0};
}
