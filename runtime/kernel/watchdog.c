/* Each thread has a timer on its own processor time, so a thread that merely waits for a core is
 * left alone, and no other thread has to look at it. */
#include "kernel/watchdog.h"

#include "kernel/call.h"

#include <link.h>
#include <pthread.h>
#include <signal.h>
#include <ucontext.h>
#include <unistd.h>

enum { TICK_NS = 2000000, MAX_LIBRARIES = 16 };

static __thread timer_t timer;
static __thread volatile uint64_t last_call;
static __thread volatile long ticks_in_event;

static long allowed_ticks = 1;

/* Code that may hold a lock, and so must not be jumped out of. */
static struct {
    uintptr_t start, size;
} locking_code[MAX_LIBRARIES];
static size_t locking_count;

static int note_library(struct dl_phdr_info *library, size_t size, void *unused)
{
    (void)size, (void)unused;
    const char *name = library->dlpi_name;
    if (!strstr(name, "/libc.so") && !strstr(name, "/ld-") && !strstr(name, "san.so"))
        return 0;
    for (int i = 0; i < library->dlpi_phnum && locking_count < MAX_LIBRARIES; i++) {
        const ElfW(Phdr) *segment = &library->dlpi_phdr[i];
        if (segment->p_type == PT_LOAD && segment->p_flags & PF_X) {
            locking_code[locking_count].start = library->dlpi_addr + segment->p_vaddr;
            locking_code[locking_count++].size = segment->p_memsz;
        }
    }
    return 0;
}

static bool may_hold_lock(const ucontext_t *context)
{
#if defined __x86_64__
    uintptr_t instruction = (uintptr_t)context->uc_mcontext.gregs[REG_RIP];
#elif defined __aarch64__
    uintptr_t instruction = context->uc_mcontext.pc;
#else
#error "twcc runs on x86-64 and AArch64"
#endif
    for (size_t i = 0; i < locking_count; i++)
        if (instruction - locking_code[i].start < locking_code[i].size)
            return true;
    return twc_thread.busy;
}

/* Tells the running call from any before it, but for one of the same event, which is just as slow.
 */
static uint64_t identify_call(void)
{
    const twc_message *message = twc_call.message;
    return (uintptr_t)message ^ twc_time_bits(message->time) ^ (message->count << 20) ^
           message->from;
}

static void on_tick(int number, siginfo_t *information, void *context)
{
    (void)number, (void)information;
    uint64_t call = twc_call.escape ? identify_call() : 0;
    if (!call || call != last_call) {
        last_call = call;
        ticks_in_event = 0;
    } else if (++ticks_in_event >= allowed_ticks && !may_hold_lock(context)) {
        twc_abandon(TWC_OVERSIZE, NULL, NULL);
    }
}

bool twc_watchdog_is_impatient(void)
{
    return ticks_in_event >= allowed_ticks && identify_call() == last_call;
}

static void install(void)
{
    dl_iterate_phdr(note_library, NULL);
    /* Debuggers pass SIGVTALRM on without stopping. */
    struct sigaction action = {.sa_sigaction = on_tick,
                               .sa_flags = SA_SIGINFO | SA_RESTART | SA_NODEFER | SA_ONSTACK};
    sigaction(SIGVTALRM, &action, NULL);
}

void twc_watchdog_open(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, install);
    struct sigevent tick = {.sigev_notify = SIGEV_THREAD_ID, .sigev_signo = SIGVTALRM};
    tick._sigev_un._tid = gettid();
    struct itimerspec period = {.it_value.tv_nsec = TICK_NS, .it_interval.tv_nsec = TICK_NS};
    if (timer_create(CLOCK_THREAD_CPUTIME_ID, &tick, &timer) != 0 ||
        timer_settime(timer, 0, &period, NULL) != 0)
        twc_die(TWC_EXIT_FAILURE, "cannot start a timer: %m");
}

void twc_watchdog_close(void)
{
    timer_delete(timer);
}

void twc_watchdog_allow(double seconds)
{
    /* Logged and watched code is slower than what was timed, so be generous, and always allow more
     * than last time. */
    long ticks = (long)(seconds * 4e9 / TICK_NS);
    allowed_ticks = ticks > allowed_ticks ? ticks : allowed_ticks + 1 + allowed_ticks / 4;
}
