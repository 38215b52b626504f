/* Takes over the model's LP types, and runs their init and pre-run handlers. */
#include "hosts/ross/glue.h"
#include "undo/heap.h"
#include "undo/random.h"
#include "undo/watch.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { STREAM_SEED = 1 };

twc_ross_options twc_ross_flags;

static twc_glued_type *types;
static twc_deque *histories; /* by KP */

static bool is_undoing(void)
{
    return twc_glue.engine.rolls_back || twc_ross_flags.audit;
}

static void *must_have(void *memory)
{
    if (!memory)
        twc_glue_fail("out of memory");
    return memory;
}

static twc_function clone_of(twc_function plain, twc_variant variant)
{
    const twc_clones *clones = plain ? twc_find_clones(plain) : NULL;
    return clones ? clones->variant[variant] : NULL;
}

static void set_event_context(void)
{
    twc_thread.variant = !is_undoing()                       ? TWC_PLAIN
                         : twc_glue.vigilance == TWC_LOGGING ? TWC_LOGGED
                                                             : TWC_WATCHED;
    twc_thread.effects = is_undoing() ? TWC_HOLD : TWC_PERFORM;
    twc_thread.logs_owned = twc_thread.uses_lp_heap = is_undoing();
}

/* A model may create its random streams in init, or have none. */
static void find_stream(twc_glued_lp *lp)
{
    static unsigned long no_draws;
    void *stream = *(void **)lp->fields.streams;
    lp->stream = stream ? stream : &no_draws;
}

/* It runs watched, so that a pointer to the LP's memory that it leaves in a global is seen. */
static void run_stage(twc_ross_stage stage, void *state, void *engine_lp)
{
    twc_glued_lp *lp = twc_glued(engine_lp);
    twc_ross_stage watched =
        is_undoing() ? (twc_ross_stage)clone_of((twc_function)stage, TWC_WATCHED) : NULL;
    twc_thread.lp = &lp->context;
    twc_thread.variant = watched ? TWC_WATCHED : TWC_PLAIN;
    twc_thread.effects = TWC_PERFORM;
    twc_thread.logs_owned = false;
    twc_watch_begin(state, lp->type->model.state_size, NULL, 0, NULL, 0);
    (watched ? watched : stage)(state, engine_lp);
    twc_watch_end();
    twc_check_outgoing(lp);
    twc_thread.lp = NULL;
    set_event_context();
    lp->position = lp->context.stream;
    twc_heap_settle(lp->context.heap);
    find_stream(lp);
}

static void run_init(void *state, void *engine_lp)
{
    run_stage(twc_glued(engine_lp)->type->model.init, state, engine_lp);
}

static void run_pre_run(void *state, void *engine_lp)
{
    run_stage(twc_glued(engine_lp)->type->model.pre_run, state, engine_lp);
}

static void run_final(void *state, void *engine_lp)
{
    twc_ross_flush();
    twc_glued(engine_lp)->type->model.final(state, engine_lp);
}

/* Stores through the system, which refuses where a plain store would fault. */
static bool try_to_store(void *to, const void *from, size_t size)
{
    int ends[2];
    if (pipe(ends) != 0)
        return false;
    bool stored =
        write(ends[1], from, size) == (ssize_t)size && read(ends[0], to, size) == (ssize_t)size;
    close(ends[0]);
    close(ends[1]);
    return stored;
}

/* The model's own table is changed if it can be, since ROSS and models compare its address. */
static void install_handlers(twc_glued_type *type)
{
    twc_ross_type glued = type->model;
    glued.init = glued.init ? run_init : NULL;
    glued.pre_run = glued.pre_run ? run_pre_run : NULL;
    glued.final = glued.final ? run_final : NULL;
    glued.event = is_undoing() ? twc_glue_forward : twc_glue_forward_plainly;
    glued.reverse = twc_glue_reverse;
    type->table = try_to_store(type->model_table, &glued, sizeof glued)
                      ? type->model_table
                      : memcpy(must_have(malloc(sizeof glued)), &glued, sizeof glued);
}

void twc_take_over_commits(void)
{
    twc_glue.handles_commits = true;
    for (const twc_glued_type *type = types; type; type = type->next)
        if (type->table)
            type->table->commit = twc_glue_commit;
}

/* Returns false for a type that is to be left as it is. */
static bool find_handlers(twc_glued_type *type, uint64_t gid)
{
    const twc_ross_type *model = &type->model;
    if (!model->event || (model->reverse && !twc_ross_flags.replace && !twc_ross_flags.audit))
        return false;
    type->logged = (twc_ross_handler)clone_of((twc_function)model->event, TWC_LOGGED);
    type->watched = (twc_ross_handler)clone_of((twc_function)model->event, TWC_WATCHED);
    if (twc_ross_flags.audit)
        type->audited = (twc_ross_handler)clone_of((twc_function)model->reverse, TWC_WATCHED);
    if (type->logged && (!twc_ross_flags.audit || !model->reverse || type->audited))
        return true;
    if (!model->reverse && twc_glue.engine.rolls_back)
        twc_glue_fail("LP %" PRIu64 " has no reverse handler, and twcc did not compile its event"
                      " handler",
                      gid);
    if (model->reverse && is_undoing())
        fprintf(stderr,
                "twcc: warning: twcc did not compile the handlers of LP %" PRIu64
                ", so its type is left as it is\n",
                gid);
    return false;
}

/* `table` is null in the result if the type is left alone. */
static const twc_glued_type *type_for(void *model_table, uint64_t gid)
{
    for (const twc_glued_type *type = types; type; type = type->next)
        if (type->model_table == model_table)
            return type;
    twc_glued_type *type = must_have(malloc(sizeof *type));
    *type = (twc_glued_type){.next = types, .model_table = model_table};
    memcpy(&type->model, model_table, sizeof type->model);
    if (find_handlers(type, gid))
        install_handlers(type);
    types = type;
    return type;
}

static twc_glued_lp *adopt_lp(twc_ross_lp_fields fields)
{
    void **table = fields.type;
    const twc_glued_type *type = *table ? type_for(*table, fields.gid) : NULL;
    if (!type || !type->table)
        return NULL;
    *table = type->table;
    twc_glued_lp *lp = must_have(malloc(sizeof *lp));
    *lp = (twc_glued_lp){.context = {.id = (uint32_t)fields.gid,
                                     .stream = twc_stream_start(STREAM_SEED, fields.gid)},
                         .handler = is_undoing() ? type->logged : type->model.event,
                         .commit = type->model.commit,
                         .history = &histories[fields.kp],
                         .type = type,
                         .fields = fields};
    lp->position = lp->context.stream;
    find_stream(lp);
    /* ROSS keeps a state that it finds in place. */
    void **state = fields.state;
    if (is_undoing() && !*state && type->model.state_size > 0)
        *state = must_have(twc_owned_take(type->model.state_size));
    return lp;
}

static void make_sums(uintptr_t address, size_t size)
{
    twc_make_past_sums(twc_running_lp()->history, address, size);
}

static void host_undo_layer(const void *frame)
{
    static twc_logging_hooks hooks = {
        .kind_of = twc_glue_kind_of, .make_sums = make_sums, .free_later = twc_glue_free_later};
    if (twc_ross_flags.audit) {
        hooks.trace_write = twc_audit_write;
        hooks.trace_free = twc_audit_free;
        twc_raise_vigilance(TWC_WATCHING_GLOBALS);
    }
    twc_logging_host = &hooks;
    twc_speculation_limit = SIZE_MAX; /* there is nothing better to do with a large event */
    twc_thread_open(frame);
    twc_thread.obstacle = twc_glue_obstacle;
    set_event_context();
}

void twc_ross_start(const twc_ross_engine *engine)
{
    twc_glue.engine = *engine;
    if (twc_ross_flags.audit && engine->rolls_back)
        twc_glue_fail("--twc-audit needs --synch=1 or --synch=2");
    host_undo_layer(__builtin_frame_address(0));
    histories = must_have(calloc(engine->kp_count + 1, sizeof *histories));
    twc_glue.lps = must_have(calloc(engine->lp_count + 1, sizeof(twc_glued_lp *)));
    for (size_t id = 0; id < engine->lp_count; id++)
        twc_glue.lps[id] = adopt_lp(engine->describe_lp(id));
}
