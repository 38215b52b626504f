#include "kernel/team.h"

#include "kernel/cancel.h"
#include "kernel/chaos.h"
#include "kernel/clock.h"
#include "kernel/cluster.h"
#include "kernel/fault.h"
#include "kernel/governor.h"
#include "kernel/options.h"
#include "kernel/output.h"
#include "kernel/post.h"
#include "kernel/sequential.h"
#include "kernel/watchdog.h"

#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <stdlib.h>
#include <sys/resource.h>

enum { MAX_STACK_BYTES = 256 << 20, STACK_MARGIN = 256 << 10 };

typedef struct {
    twc_team *team;
    uint32_t index, thread_count;
    twc_worker *current;
    uint64_t dice;
    uint32_t turns_left;
    twc_waiter waiter;
    cpu_set_t cores;
    sem_t *finished;
    pthread_t handle;
} thread_context;

uint32_t twc_count_cores(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (uint32_t)CPU_COUNT(&cores) : 1;
}

/* The thread's workers are every thread_count-th. Null once they have all halted. */
static twc_worker *next_worker(thread_context *self)
{
    if (self->turns_left && !self->current->halt) {
        self->turns_left--;
        return self->current;
    }
    uint32_t count = (self->team->count - self->index - 1) / self->thread_count + 1;
    uint32_t first = twc_roll(&self->dice, count);
    self->turns_left = count == 1 ? UINT32_MAX : twc_roll(&self->dice, 3);
    for (uint32_t i = 0; i < count; i++) {
        twc_worker *worker =
            &self->team->workers[self->index + (first + i) % count * self->thread_count];
        if (!worker->halt)
            return worker;
    }
    return NULL;
}

static __attribute__((noinline)) void run_workers(thread_context *self, sigjmp_buf *escape)
{
    while ((self->current = next_worker(self))) {
        self->current->escape = escape;
        if (twc_worker_step(self->current))
            twc_stop_waiting(&self->team->doorbell, &self->waiter);
        else if (self->thread_count > 1 || twc_cluster)
            twc_wait(&self->team->doorbell, &self->waiter);
    }
}

static void *run_thread(void *argument)
{
    thread_context *self = argument;
    if (twc_cluster || self->thread_count < (uint32_t)CPU_COUNT(&self->cores))
        sched_setaffinity(0, sizeof self->cores, &self->cores);
    void *signal_stack = twc_signal_stack_open();
    twc_thread_open(__builtin_frame_address(0));
    twc_thread.effects = TWC_HOLD;
    twc_thread.uses_lp_heap = true;
    twc_thread.obstacle = twc_abandon;
    twc_watchdog_open();

    sigjmp_buf escape;
    if (sigsetjmp(escape, 0))
        twc_worker_recover(self->current);
    run_workers(self, &escape);

    twc_watchdog_close();
    twc_leave_handlers();
    free((void *)twc_call.sent.items);
    twc_thread_close();
    twc_signal_stack_close(signal_stack);
    sem_post(self->finished);
    return NULL;
}

/* Left alone, the system tends to keep threads that wake each other on one core. They stay where
 * they start if they need every core, and are free to move if there are others to move to. */
static void start_on_own_core(const thread_context *thread, pthread_attr_t *attributes)
{
    int count = CPU_COUNT(&thread->cores), core = sched_getcpu();
    if (thread->thread_count == 1 || count < 2 || core < 0)
        return;
    for (uint32_t left = thread->thread_count - 1 - thread->index; left;)
        left -= CPU_ISSET(core = (core + 1) % CPU_SETSIZE, &thread->cores) != 0;
    cpu_set_t own;
    CPU_ZERO(&own);
    CPU_SET(core, &own);
    pthread_attr_setaffinity_np(attributes, sizeof own, &own);
}

static void start_thread(thread_context *thread)
{
    /* As deep a stack as the sequential run has. */
    struct rlimit stack = {.rlim_cur = MAX_STACK_BYTES};
    getrlimit(RLIMIT_STACK, &stack);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(
        &attributes,
        (stack.rlim_cur < MAX_STACK_BYTES ? stack.rlim_cur : MAX_STACK_BYTES) + STACK_MARGIN);
    sched_getaffinity(0, sizeof thread->cores, &thread->cores);
    start_on_own_core(thread, &attributes);
    int error = pthread_create(&thread->handle, &attributes, run_thread, thread);
    pthread_attr_destroy(&attributes);
    if (error)
        twc_die(TWC_EXIT_FAILURE, "cannot start a thread: %s", strerror(error));
}

/* The main thread runs no events here, so speculation never touches its thread-local variables. */
static void supervise(twc_team *team, sem_t *finished)
{
    for (;;) {
        double wake = twc_seconds() + twc_governor_pause(), seconds = floor(wake);
        struct timespec deadline = {(time_t)seconds, (long)((wake - seconds) * 1e9)};
        if (sem_clockwait(finished, CLOCK_MONOTONIC, &deadline) == 0)
            return;
        twc_governor_inspect(team);
    }
}

static void run_threads(twc_team *team, uint32_t count)
{
    /* Waking a thread can take as long as many rounds, so one with a core of its own spins long. No
     * bell rings for mail from other ranks. */
    bool crowded = count > (twc_cluster ? twc_cluster->cores : twc_count_cores());
    team->doorbell.spin_ns = crowded ? 2000 : 250000;
    team->doorbell.sleep_ns = twc_cluster ? 10000 : 300000;
    sem_t finished;
    sem_init(&finished, 0, 0);
    thread_context *threads = twc_allocate(count, sizeof *threads);
    for (uint32_t i = 0; i < count; i++) {
        threads[i] = (thread_context){.team = team,
                                      .index = i,
                                      .thread_count = count,
                                      .dice = ~twc_options.chaos_seed + i,
                                      .finished = &finished};
        start_thread(&threads[i]);
    }
    supervise(team, &finished);
    for (uint32_t i = 0; i < count; i++)
        pthread_join(threads[i].handle, NULL);
    free(threads);
    sem_destroy(&finished);
}

static twc_worker *worker_for(twc_team *team, uint32_t lp)
{
    return &team->workers[twc_owner_of(lp) - twc_partition.first_local];
}

static void hand_out(twc_entry entry, void *team)
{
    twc_queue_push(&worker_for(team, entry.message->to)->queue, entry);
}

static void hand_back(twc_entry entry, void *worker)
{
    if (twc_status_of(entry.message) == TWC_CANCELLED)
        twc_drop_cancelled(worker, entry.message);
    else
        twc_queue_push(&twc_sequential.queue, entry);
}

static void assemble(twc_team *team)
{
    team->count = twc_partition.local_count;
    team->workers = twc_allocate(team->count, sizeof *team->workers);
    team->mailboxes = twc_allocate(team->count + 1, sizeof *team->mailboxes);
    team->boards = twc_allocate(team->count + 1, sizeof *team->boards);
    team->workers[0].pool.used = twc_sequential.pool.used;
    twc_sequential.pool.used = 0;
    twc_pool_close(&twc_sequential.pool);
    for (uint32_t i = 0; i < team->count; i++)
        twc_worker_open(&team->workers[i], team, i);
    for (uint32_t id = twc_model.first_local; twc_model.ends_by_vote && id < twc_model.end_local;
         id++)
        worker_for(team, id)->not_voted += !(twc_model.lps[id].flags & TWC_LP_VOTED);
    size_t pending = twc_sequential.queue.count;
    twc_queue_drain(&twc_sequential.queue, hand_out, team);
    twc_queue_close(&twc_sequential.queue);
    if (twc_model.watch)
        twc_watch_reset(twc_model.watch == TWC_WATCH_EVERYTHING);
    twc_governor_begin(team, pending);
}

static void collect(twc_worker *worker, twc_stretch *stretch)
{
    /* Once the end is reached, all that matters is whether any event is left. */
    if (stretch->halt == TWC_HALT_FINISHED && worker->queue.count > worker->cancelled_in_queue)
        twc_sequential.has_later_events = true;
    else
        twc_queue_drain(&worker->queue, hand_back, worker);
    twc_sequential.pool.used += worker->pool.used;
    twc_sequential.not_voted += worker->not_voted;
    twc_add_counters(&twc_stats.counters, &worker->counters);
    twc_stats.end_time = fmax(twc_stats.end_time, worker->last_committed);
    if (worker->peak_of_all > twc_stats.peak_memory)
        twc_stats.peak_memory = worker->peak_of_all;
    stretch->committed += worker->counters.committed;
    if (stretch->halt == TWC_HALT_SUSPENDED && !twc_key_less(&stretch->gvt, &worker->hindered_at)) {
        stretch->is_hindered = true;
        stretch->hindrance = worker->hindrance;
    }
    twc_worker_close(worker);
}

static void deliver_last_mail(twc_team *team)
{
    if (twc_cluster)
        twc_cluster->drain(team);
    for (uint32_t i = 0; i < team->count; i++)
        twc_read_mail(&team->workers[i]);
}

twc_stretch twc_run_team(uint32_t threads)
{
    twc_team team = {0};
    assemble(&team);
    if (!twc_stats.counters.processed) /* dealing out the first events is part of setting up */
        twc_stats.started = twc_seconds();
    run_threads(&team, threads);

    /* Every worker has undone its speculation, so the last mail causes no more. */
    twc_stretch stretch = {.halt = team.workers[0].halt, .gvt = team.workers[0].gvt};
    deliver_last_mail(&team);
    if (twc_cluster) {
        /* Rank 0 can put the output in order only when it has all of it. */
        if (twc_cluster->rank > 0)
            twc_output_perform_below(&team.workers[0].pool, &stretch.gvt);
        deliver_last_mail(&team);
    }
    twc_output_perform_below(&team.workers[0].pool, &stretch.gvt);
    twc_stats.gvt_rounds += team.workers[0].round;
    twc_sequential.not_voted = 0;
    for (uint32_t i = 0; i < team.count; i++)
        collect(&team.workers[i], &stretch);
    free(team.workers);
    free(team.mailboxes);
    free(team.boards);
    stretch.pending = twc_sequential.queue.count;
    if (twc_cluster)
        twc_cluster->settle(&stretch);
    return stretch;
}
