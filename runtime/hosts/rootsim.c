/* ROOT-Sim's API on the twcc kernel. Every LP is of one type, whose handler calls the variant of
 * the model's dispatcher that matches its own. */
#include "ROOT-Sim.h"

#include "kernel/call.h"
#include "kernel/fault.h"
#include "kernel/options.h"
#include "undo/access.h"

extern __typeof__(malloc) twc_libc_malloc;
extern __typeof__(calloc) twc_libc_calloc;
extern __typeof__(realloc) twc_libc_realloc;
extern __typeof__(free) twc_libc_free;

typedef struct {
    void *model_state;
} lp_state;

static struct simulation_configuration settings;
static ProcessEvent_t dispatchers[TWC_VARIANT_COUNT];
static CanEnd_t end_tests[TWC_VARIANT_COUNT];

static twc_lp *calling_lp(void)
{
    return (twc_lp *)twc_thread.lp;
}

static inline void dispatch(const lp_state *state, const twc_event *event)
{
    dispatchers[twc_thread.variant](event->to, event->time, (unsigned)event->type,
                                    event->size ? event->data : NULL, (unsigned)event->size,
                                    state->model_state);
}

static inline void ask_whether_done(const lp_state *state, twc_id self, twc_variant variant)
{
    if (!(calling_lp()->flags & TWC_LP_VOTED) && end_tests[variant](self, state->model_state))
        twc_vote();
}

static void handle(void *state, const twc_event *event)
{
    dispatch(state, event);
    ask_whether_done(state, event->to, twc_thread.variant);
}

/* SetState and a CanEnd that writes are both rare, so one bit says that there was neither. */
static void handle_forward(void *memory, const twc_event *event)
{
    lp_state *state = memory, before = *state;
    dispatch(state, event);
    size_t entries = twc_log_count();
    twc_log_mark mark = {entries, twc_thread.lp->stream};
    ask_whether_done(state, event->to, TWC_LOGGED);
    bool unusual = state->model_state != before.model_state || twc_log_count() != entries ||
                   twc_thread.lp->stream != mark.stream;
    if (TWC_UNLIKELY(unusual)) {
        twc_tape_push_bytes(&before, sizeof before);
        twc_tape_keep_log(mark);
    }
    twc_tape_push(unusual, 1);
}

static void handle_reverse(void *state, const twc_event *event)
{
    if (twc_tape_pop(1)) {
        twc_tape_undo_log();
        twc_tape_pop_bytes(state, sizeof(lp_state));
    }
    dispatch(state, event);
}

static void start(void *state, twc_id self)
{
    dispatch(state, &(twc_event){.to = self, .type = LP_INIT});
}

static void finish(void *state, twc_id self)
{
    dispatch(state, &(twc_event){.to = self, .type = LP_FINI});
}

/* The adapters count as rewritten only if the model's functions were. */
static void register_adapters(void)
{
    static twc_clones adapters[3];
    const twc_clones *dispatcher = twc_find_clones((twc_function)settings.dispatcher);
    const twc_clones *end_test = twc_find_clones((twc_function)settings.committed);
    for (int variant = 0; dispatcher && end_test && variant < TWC_VARIANT_COUNT; variant++) {
        dispatchers[variant] = (ProcessEvent_t)dispatcher->variant[variant];
        end_tests[variant] = (CanEnd_t)end_test->variant[variant];
        adapters[0].variant[variant] = variant < TWC_FORWARD ? (twc_function)handle : NULL;
        adapters[1].variant[variant] = variant < TWC_FORWARD ? (twc_function)start : NULL;
        adapters[2].variant[variant] = variant < TWC_FORWARD ? (twc_function)finish : NULL;
    }
    if (dispatchers[TWC_FORWARD]) {
        adapters[0].variant[TWC_FORWARD] = (twc_function)handle_forward;
        adapters[0].variant[TWC_REVERSE] = (twc_function)handle_reverse;
    }
    if (dispatchers[TWC_LOGGED])
        twc_register_clones(adapters, 3);
    dispatchers[TWC_PLAIN] = settings.dispatcher;
    end_tests[TWC_PLAIN] = settings.committed;
}

int RootsimInit(const struct simulation_configuration *configuration)
{
    if (!configuration->lps || !configuration->dispatcher || !configuration->committed) {
        twc_say("error", "RootsimInit: lps, dispatcher and committed must all be set");
        return -1;
    }
    settings = *configuration;
    if (settings.serial || settings.synchronization == SERIAL)
        twc_options.mode = TWC_SEQUENTIAL;
    twc_options.threads = settings.n_threads;
    twc_options.quiet = settings.log_level > LOG_INFO;
    if (settings.ckpt_interval)
        twc_policy.interval =
            settings.ckpt_interval < UINT16_MAX ? settings.ckpt_interval : UINT16_MAX;
    twc_read_environment();
    return 0;
}

int RootsimRun(void)
{
    if (!settings.lps) {
        twc_say("error", "RootsimRun: call RootsimInit first");
        return -1;
    }
    register_adapters();
    twc_ties_by_content = true;
    twc_model.ends_by_vote = true;
    twc_add_lps(&(twc_lp_type){"ROOT-Sim", sizeof(lp_state), start, handle, finish}, settings.lps);
    return twc_run(settings.termination_time > 0 ? settings.termination_time : INFINITY);
}

void RootsimStop(void)
{
    if (twc_thread.lp)
        twc_stop();
    else
        twc_interrupted = true;
}

void ScheduleNewEvent(lp_id_t to, simtime_t time, unsigned type, const void *payload, unsigned size)
{
    twc_send_at(to, time, (int)type, payload, size);
}

void SetState(void *state)
{
    if (!twc_thread.lp)
        twc_die(TWC_EXIT_FAILURE, "SetState was called outside a handler");
    lp_state *own = calling_lp()->state;
    twc_before_write(own, sizeof *own);
    own->model_state = state;
}

void *rs_malloc(size_t size)
{
    return size ? twc_libc_malloc(size) : NULL;
}

void *rs_calloc(size_t count, size_t size)
{
    return count && size ? twc_libc_calloc(count, size) : NULL;
}

void *rs_realloc(void *memory, size_t size)
{
    return size ? twc_libc_realloc(memory, size) : NULL;
}

void rs_free(void *memory)
{
    twc_libc_free(memory);
}
