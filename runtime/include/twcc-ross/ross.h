/* `twcc --target=ross` finds this file first when a model includes <ross.h>. It includes the real
 * one, describes that ROSS to libtwcc-ross.a, and wraps the calls that twcc must know about. ROSS
 * itself is used as it is. */
#ifndef TWCC_ROSS_WRAPPER_H
#define TWCC_ROSS_WRAPPER_H

#include_next <ross.h>

#include "../twcc_ross.h"

#ifndef USE_RAND_TIEBREAKER
#error "twcc needs a ROSS built with USE_RAND_TIEBREAKER, which is the default"
#endif

/* The rewriter leaves these alone. */
#define TWC_ROSS_GLUE static __inline__ __attribute__((__unused__, annotate("twc_ignore")))

__extension__ _Static_assert(offsetof(tw_lp, id) == 0 && sizeof(tw_lpid) == sizeof(uint64_t) &&
                                 sizeof(tw_bf) == sizeof(uint32_t) &&
                                 offsetof(tw_rng_stream, count) == 0 &&
                                 sizeof(tw_lptype) == sizeof(twc_ross_type) &&
                                 offsetof(tw_lptype, commit) == offsetof(twc_ross_type, commit),
                             "twcc does not know this version of ROSS");

/* --- The engine, as the library sees it --- */

TWC_ROSS_GLUE int twc_ross_compare_order(const void *first, const void *second)
{
    return tw_event_sig_compare_ptr((const tw_event_sig *)first, (const tw_event_sig *)second);
}

TWC_ROSS_GLUE twc_ross_lp_fields twc_ross_describe_lp(size_t id)
{
    tw_lp *lp = g_tw_lp[id];
    twc_ross_lp_fields fields = {lp, lp->gid, lp->kp->id, &lp->type, &lp->cur_state, &lp->rng};
    return fields;
}

TWC_ROSS_GLUE uint64_t twc_ross_receiver(const void *event)
{
    return ((const tw_event *)event)->dest_lpid;
}

TWC_ROSS_GLUE void twc_ross_undraw(void *stream, unsigned long count)
{
    while (*(unsigned long *)stream != count)
        tw_rand_reverse_unif((tw_rng_stream *)stream);
}

TWC_ROSS_GLUE double twc_ross_now(void)
{
    return TW_STIME_DBL(g_tw_pe->cur_event->recv_ts);
}

TWC_ROSS_GLUE double twc_ross_latest(void)
{
    double latest = 0;
    tw_kpid id;
    for (id = 0; id < g_tw_nkp; id++)
        latest = ROSS_MAX(latest, TW_STIME_DBL(g_tw_kp[id]->last_sig.recv_ts));
    return latest;
}

/* ROSS will count the event as processed once, so it must not count this rollback. */
TWC_ROSS_GLUE void twc_ross_take_back_event(void)
{
    tw_lp *lp = g_tw_pe->cur_event->dest_lp;
    unsigned critical_path = lp->critical_path;
    tw_event_rollback(g_tw_pe->cur_event);
    lp->critical_path = critical_path;
    lp->kp->s_e_rbs--;
    lp->kp->kp_stats->s_e_rbs--;
    lp->lp_stats->s_e_rbs--;
}

TWC_ROSS_GLUE void twc_ross_roll_back_later_events(void)
{
    tw_event *event = g_tw_pe->cur_event;
    tw_kpid id;
    for (id = 0; id < g_tw_nkp; id++) {
        const tw_event *newest = g_tw_kp[id]->pevent_q.head;
        if (newest && tw_event_sig_compare_ptr(&newest->sig, &event->sig) > 0)
            tw_kp_rollback_to_sig(g_tw_kp[id], &event->sig);
    }
    g_tw_pe->cur_event = event;
}

/* --- Starting and ending --- */

static pe_final_f twc_ross_model_final __attribute__((__unused__));

TWC_ROSS_GLUE void twc_ross_final(tw_pe *pe)
{
    twc_ross_flush();
    twc_ross_model_final(pe);
}

static void (*twc_ross_model_hook)(tw_pe *, _Bool) __attribute__((__unused__));

TWC_ROSS_GLUE void twc_ross_gvt_hook(tw_pe *pe, _Bool past_end_time)
{
    twc_ross_flush();
    twc_ross_model_hook(pe, past_end_time);
}

TWC_ROSS_GLUE void twc_ross_init(int *argc, char ***argv)
{
    static const tw_optdef options[] = {
        TWOPT_GROUP("twcc"),
        TWOPT_FLAG("twc-replace", twc_ross_flags.replace, "replace hand-written reverse handlers"),
        TWOPT_FLAG("twc-audit", twc_ross_flags.audit, "check hand-written reverse handlers"),
        TWOPT_FLAG("twc-lenient", twc_ross_flags.lenient, "only warn of what cannot be undone"),
        TWOPT_END()};
#ifdef TWC_ROSS_REPLACE
    twc_ross_flags.replace = 1;
#endif
    tw_opt_add(options);
    tw_init(argc, argv);
}

TWC_ROSS_GLUE void twc_ross_run(void)
{
    twc_ross_engine engine;
    engine.lp_count = g_tw_nlp;
    engine.kp_count = g_tw_nkp;
    engine.event_size = sizeof(tw_event);
    engine.message_size = g_tw_msg_sz;
    engine.stream_size = sizeof(tw_rng_stream);
    engine.streams_per_lp = g_tw_nRNG_per_lp;
    engine.order_offset = offsetof(tw_event, sig);
    engine.order_size = sizeof(tw_event_sig);
    engine.spare_word_offset = -(ptrdiff_t)(sizeof(tw_event) - offsetof(tw_event, delta_size));
    engine.rolls_back = g_tw_synchronization_protocol > CONSERVATIVE;
    engine.compare_order = twc_ross_compare_order;
    engine.describe_lp = twc_ross_describe_lp;
    engine.receiver = twc_ross_receiver;
    engine.undraw = twc_ross_undraw;
    engine.current_event = &g_tw_pe->cur_event;
    engine.now = twc_ross_now;
    engine.latest = twc_ross_latest;
    engine.take_back_event = twc_ross_take_back_event;
    engine.roll_back_later_events = twc_ross_roll_back_later_events;
    engine.abort_run = tw_net_abort;
    twc_ross_start(&engine);
    twc_ross_model_final = g_tw_pe->type.final;
    g_tw_pe->type.final = twc_ross_final;
    twc_ross_model_hook = g_tw_gvt_hook;
    if (g_tw_gvt_hook)
        g_tw_gvt_hook = twc_ross_gvt_hook;
    tw_run();
}

TWC_ROSS_GLUE void twc_ross_finish(void)
{
    tw_end();
    twc_ross_end();
}

/* --- Calls from handlers --- */

TWC_ROSS_GLUE tw_rng_stream *twc_ross_save(tw_rng_stream *stream, const char *site)
{
    twc_ross_before_draw(stream, site);
    return stream;
}

/* For a function that only draws uniform numbers, which can be taken back one by one. */
TWC_ROSS_GLUE tw_rng_stream *twc_ross_draw(tw_rng_stream *stream, const char *site)
{
    return __builtin_expect(stream == twc_ross_counted_stream, 1) ? stream
                                                                  : twc_ross_save(stream, site);
}

/* It would overwrite the spare word, which ROSS itself never reads. */
TWC_ROSS_GLUE long twc_ross_snapshot_delta(tw_lp *lp, size_t state_size)
{
    size_t spare_word = lp->pe->cur_event->delta_size;
    long size = tw_snapshot_delta(lp, state_size);
    if (twc_ross_is_undoable())
        lp->pe->cur_event->delta_size = spare_word;
    return size;
}

/* The normal variates also say how many numbers they drew. */
static __inline__ __attribute__((__unused__)) unsigned *twc_ross_count(unsigned *count)
{
    *count = 0;
    return count;
}

TWC_ROSS_GLUE void *twc_ross_event_data(tw_event *event)
{
    twc_ross_note_outgoing(event);
    return tw_event_data(event);
}

TWC_ROSS_GLUE void *twc_ross_calloc(const char *file, int line, const char *for_who, size_t size,
                                    size_t count)
{
    void *block = twc_ross_allocate(size, count);
    return block ? block : tw_calloc(file, line, for_who, size, count);
}

TWC_ROSS_GLUE void twc_ross_untrigger(void *lp)
{
    tw_trigger_gvt_hook_now_rev((tw_lp *)lp);
}

TWC_ROSS_GLUE void twc_ross_trigger(tw_lp *lp)
{
    unsigned before = lp->triggered_gvt_hook;
    tw_trigger_gvt_hook_now(lp);
    if (lp->triggered_gvt_hook != before)
        twc_ross_on_rollback(twc_ross_untrigger, lp);
}

#define TWC_ROSS_TEXT(tokens) #tokens
#define TWC_ROSS_NUMBER(macro) TWC_ROSS_TEXT(macro)
#define TWC_ROSS_SITE(what) __FILE__ ":" TWC_ROSS_NUMBER(__LINE__) ": '" what "'"
#define TWC_ROSS_DRAW(stream) twc_ross_draw(stream, TWC_ROSS_SITE(#stream))
#define TWC_ROSS_SAVE(stream) twc_ross_save(stream, TWC_ROSS_SITE(#stream))

#define tw_init twc_ross_init
#define tw_run twc_ross_run
#define tw_end twc_ross_finish
#define tw_calloc twc_ross_calloc
#define tw_snapshot_delta twc_ross_snapshot_delta
#define tw_event_data twc_ross_event_data
#define tw_trigger_gvt_hook_now twc_ross_trigger

/* The event that suspends an LP has a record to undo, whatever the model believes. */
#define tw_lp_suspend(lp, reverses, error)                                                         \
    tw_lp_suspend(lp, (reverses) || twc_ross_is_undoable(), error)
#define tw_lp_settype(...)                                                                         \
    (twc_ross_before_type_change(TWC_ROSS_SITE("tw_lp_settype")), tw_lp_settype(__VA_ARGS__))
#define tw_getlocal_lp(gid) (twc_ross_note_other_lps(), tw_getlocal_lp(gid))
#define tw_getlp(id) (twc_ross_note_other_lps(), tw_getlp(id))
#define g_tw_lp (*(twc_ross_note_other_lps(), &g_tw_lp))
#define MPI_Abort(...) (twc_ross_before_abort(), MPI_Abort(__VA_ARGS__))

#define rng_gen_val(stream) rng_gen_val(TWC_ROSS_DRAW(stream))
#define rng_gen_reverse_val(stream) rng_gen_reverse_val(TWC_ROSS_SAVE(stream))
#define rng_set_seed(stream, ...) rng_set_seed(TWC_ROSS_SAVE(stream), __VA_ARGS__)
#define rng_init_generator(stream, ...) rng_init_generator(TWC_ROSS_SAVE(stream), __VA_ARGS__)
#define tw_rand_initial_seed(stream, ...) tw_rand_initial_seed(TWC_ROSS_SAVE(stream), __VA_ARGS__)
#define tw_rand_integer(stream, ...) tw_rand_integer(TWC_ROSS_DRAW(stream), __VA_ARGS__)
#define tw_rand_ulong(stream, ...) tw_rand_ulong(TWC_ROSS_DRAW(stream), __VA_ARGS__)
#define tw_rand_binomial(stream, ...) tw_rand_binomial(TWC_ROSS_DRAW(stream), __VA_ARGS__)
#define tw_rand_exponential(stream, ...) tw_rand_exponential(TWC_ROSS_DRAW(stream), __VA_ARGS__)
#define tw_rand_pareto(stream, ...) tw_rand_pareto(TWC_ROSS_DRAW(stream), __VA_ARGS__)
#define tw_rand_gamma(stream, ...) tw_rand_gamma(TWC_ROSS_DRAW(stream), __VA_ARGS__)
#define tw_rand_geometric(stream, ...) tw_rand_geometric(TWC_ROSS_DRAW(stream), __VA_ARGS__)
#define tw_rand_poisson(stream, ...) tw_rand_poisson(TWC_ROSS_DRAW(stream), __VA_ARGS__)
#define tw_rand_weibull(stream, ...) tw_rand_weibull(TWC_ROSS_DRAW(stream), __VA_ARGS__)
#define tw_rand_normal01(stream, count)                                                            \
    tw_rand_normal01(TWC_ROSS_SAVE(stream), twc_ross_count(count))
#define tw_rand_normal_sd(stream, mean, deviation, count)                                          \
    tw_rand_normal_sd(TWC_ROSS_SAVE(stream), mean, deviation, twc_ross_count(count))

#endif
