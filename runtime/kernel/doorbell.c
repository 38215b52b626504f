#include "kernel/doorbell.h"

#include <limits.h>
#include <linux/futex.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

enum { MIN_SPINS = 16, MAX_SPINS = 2048 };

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
    if (waiter->spins < MAX_SPINS - waiter->spins_spared) {
        waiter->spins++;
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
    if (!waiter->spins)
        return;
    /* Spinning gets shorter while it fails, and longer while it pays. */
    uint32_t limit = MAX_SPINS - waiter->spins_spared;
    limit = waiter->listening ? limit - limit / 8 : 2 * limit;
    limit = limit < MIN_SPINS ? MIN_SPINS : limit > MAX_SPINS ? MAX_SPINS : limit;
    if (waiter->listening)
        doorbell->listeners--;
    *waiter = (twc_waiter){.spins_spared = MAX_SPINS - limit};
}
