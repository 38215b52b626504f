#include "kernel/planning.h"

#include "kernel/chaos.h"
#include "kernel/options.h"

/* Samples for the statistics are this far apart, so that they cost about a hundredth of the run. */
enum { SAMPLE_NS = 20000, MAX_SAMPLE_GAP = 1024 };

static unsigned char *lp_memory;
static uint16_t *planned; /* per LP: the events that its latest plan covered */

static size_t aligned(size_t size)
{
    return (size + alignof(max_align_t) - 1) & -alignof(max_align_t);
}

void twc_planning_open(void)
{
    lp_memory = twc_map(aligned(twc_options.strategy->lp_size) *
                        (twc_model.end_local - twc_model.first_local));
    planned = twc_map(twc_model.lp_count * sizeof *planned);
}

void twc_cut_plan(twc_lp *lp)
{
    planned[lp->context.id] -= lp->span;
    lp->span = 0;
}

static void *memory_of(const twc_lp *lp)
{
    return lp_memory +
           aligned(twc_options.strategy->lp_size) * (lp->context.id - twc_model.first_local);
}

static void *shared_memory_of(twc_worker *worker, const twc_lp *lp)
{
    size_t size = aligned(twc_options.strategy->shared_size);
    if (!worker->shared_strategy_memory)
        worker->shared_strategy_memory = twc_allocate(twc_model.kind_count, size);
    return worker->shared_strategy_memory + size * lp->kind;
}

static bool can_reverse(const twc_lp *lp)
{
    const twc_kind *kind = twc_kind_of(lp);
    return kind->event[TWC_FORWARD] && kind->event[TWC_REVERSE] && !twc_model.watch;
}

static bool make_plan(twc_worker *worker, twc_lp *lp, const twc_message *message)
{
    twc_outlook outlook = {.lp = lp->context.id,
                           .executed = planned[lp->context.id],
                           .since_checkpoint = lp->since_checkpoint,
                           .event_type = message->type,
                           .step = message->time - lp->clock,
                           .discard_ns = worker->discard_ns,
                           .state_bytes = twc_snapshot_size(lp),
                           .can_reverse = can_reverse(lp),
                           .shared = shared_memory_of(worker, lp)};
    twc_plan plan = twc_options.strategy->plan(memory_of(lp), &outlook);
    /* since_checkpoint must not wrap. */
    if (plan.saving == TWC_SAVE_NOTHING && plan.span > UINT16_MAX - lp->since_checkpoint)
        plan.saving = TWC_SAVE_CHECKPOINT;
    lp->saving = (uint8_t)plan.saving;
    planned[lp->context.id] = lp->span = plan.span;
    return plan.timed;
}

twc_saving twc_choose_saving(twc_worker *worker, twc_lp *lp, const twc_message *message,
                             twc_stopwatch *watch)
{
    if (lp->saving == TWC_SAVE_REVERSE && !can_reverse(lp))
        twc_cut_plan(lp);
    watch->for_strategy = !lp->span && make_plan(worker, lp, message);
    watch->for_statistics = !worker->until_sample;
    worker->until_sample -= !watch->for_statistics;
    if (lp->saving == TWC_SAVE_NOTHING && !lp->since_checkpoint)
        return TWC_SAVE_CHECKPOINT;
    return (twc_saving)lp->saving;
}

static void add_to_statistics(twc_worker *worker, uint32_t lp, double event_ns, double save_ns)
{
    /* One event that met a page fault or lost its core must not stand for hundreds. */
    double weight = fmax(fmin(worker->sample_weight, 10.0 * SAMPLE_NS / (event_ns + save_ns)), 1);
    worker->counters.event_ns += weight * event_ns;
    worker->counters.save_ns += weight * save_ns;
    _Atomic uint64_t *load = &twc_block_load[twc_block_of(lp)];
    /* The constant stands for the kernel's own work. */
    uint64_t added = (uint64_t)(weight * (event_ns + save_ns + 20));
    atomic_store_explicit(load, atomic_load_explicit(load, memory_order_relaxed) + added,
                          memory_order_relaxed);

    /* A random gap, or the samples might fall in step with the checkpoints. They have dice of their
     * own, since those of --chaos must not depend on the clock. */
    static __thread uint64_t dice;
    double mean_ns = (worker->counters.event_ns + 1) / (double)worker->counters.processed;
    worker->until_sample = twc_roll(&dice, (uint32_t)fmin(SAMPLE_NS / mean_ns, MAX_SAMPLE_GAP) + 1);
    worker->sample_weight = worker->until_sample + 1;
}

void twc_take_sample(twc_worker *worker, const twc_record *record, const twc_stopwatch *watch,
                     size_t saved_bytes)
{
    bool checkpointed = record->saving == TWC_SAVE_CHECKPOINT;
    double keeping_ns =
        twc_is_checkpointed(record->saving) ? 0 : twc_ns_between(watch->handled, twc_ticks());
    double handler_ns = twc_ns_between(watch->checkpointed, watch->handled);
    const twc_lp *lp = twc_lp_of(record->message);
    twc_sample sample = {.saving = (twc_saving)record->saving,
                         .event_type = record->message->type,
                         .checkpoint_ns =
                             checkpointed ? twc_ns_between(watch->started, watch->checkpointed) : 0,
                         .event_ns = handler_ns + keeping_ns,
                         .saved_bytes = saved_bytes,
                         .shared = shared_memory_of(worker, lp)};
    if (watch->for_strategy && twc_options.strategy->measured)
        twc_options.strategy->measured(memory_of(lp), &sample);
    if (watch->for_statistics)
        add_to_statistics(worker, lp->context.id, handler_ns, sample.checkpoint_ns + keeping_ns);
}

void twc_report_recovery(twc_lp *lp, const twc_recovery *recovery)
{
    if (twc_is_checkpointed((twc_saving)lp->saving))
        twc_cut_plan(lp);
    if (twc_options.strategy->rolled_back)
        twc_options.strategy->rolled_back(memory_of(lp), recovery);
}
