#include "kernel/fault.h"

#include "kernel/call.h"
#include "kernel/clock.h"
#include "kernel/cluster.h"
#include "kernel/options.h"
#include "kernel/stats.h"

#include <inttypes.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIGNAL_STACK_BYTES = 256 << 10 };

static void on_fault(int number);
static void on_interrupt(int number);

static struct {
    int number;
    void (*handler)(int);
    const char *description;
    struct sigaction previous;
} signals[] = {
    {SIGSEGV, on_fault, .description = "segmentation fault (SIGSEGV)"},
    {SIGBUS, on_fault, .description = "bus error (SIGBUS)"},
    {SIGFPE, on_fault, .description = "arithmetic fault (SIGFPE)"},
    {SIGILL, on_fault, .description = "illegal instruction (SIGILL)"},
    {SIGTRAP, on_fault, .description = "trap (SIGTRAP)"},
    {SIGABRT, on_fault, .description = "abort (SIGABRT)"},
    {SIGINT, .handler = on_interrupt},
    {SIGTERM, .handler = on_interrupt},
    {SIGPIPE, .handler = SIG_IGN}, /* so that a closed pipe is an error that can be named */
};

static const size_t signal_count = sizeof signals / sizeof *signals;
static void *main_signal_stack;

atomic_bool twc_interrupted;

twc_whereabouts twc_where(void)
{
    twc_whereabouts where;
    const twc_message *message = twc_call.message;
    char event[40];
    if (message->age)
        snprintf(event, sizeof event, "event type %d", message->type);
    else
        snprintf(event, sizeof event, "in %s", twc_call.pool ? "init" : "finish");
    snprintf(where.text, sizeof where.text, "LP %" PRIu32 " (%.100s) at time %.15g, %s",
             message->to, twc_kind_name(twc_kind_of(&twc_model.lps[message->to])), message->time,
             event);
    return where;
}

void twc_report_fault(const char *site, const char *what)
{
    static bool reported; /* abort comes here twice: as a call, and as a signal */
    if (reported)
        return;
    reported = true;
    twc_say("error",
            "%s: %s%s%s; to debug: TWC_OPTIONS='--mode=sequential --seed=%" PRIu64
            "' gdb --args %s",
            twc_where().text, site ? site : "", site ? ": " : "", what ? what : "fault",
            twc_options.seed, twc_options.command);
    twc_stats.ending = TWC_FAILED;
    twc_stats.end_time = twc_call.message->time;
    if (twc_cluster)
        twc_cluster->fail();
    twc_stats_write();
    if (twc_cluster)
        twc_cluster->leave();
}

void twc_model_error(const char *format, ...)
{
    if (twc_thread.effects != TWC_PERFORM)
        twc_abandon(TWC_FAULT, NULL, NULL);
    char what[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(what, sizeof what, format, arguments);
    va_end(arguments);
    twc_report_fault(NULL, what);
    twc_leave_handlers();
    exit(TWC_EXIT_FAILURE);
}

void twc_fail_replay(void)
{
    twc_die(TWC_EXIT_FAILURE,
            "%s went differently when it was undone or run again: the handler is not "
            "deterministic, or a wild write damaged memory; try --mode=verify",
            twc_where().text);
}

/* stdio is not safe in a signal handler, but the process is lost anyway and its output is not. */
static void on_fault(int number)
{
    if (twc_call.escape)
        twc_abandon(TWC_FAULT, NULL, NULL);
    size_t index = 0;
    while (signals[index].number != number)
        index++;
    sigaction(number, &signals[index].previous, NULL);
    if (twc_call.message && twc_thread.effects == TWC_PERFORM)
        twc_report_fault(NULL, signals[index].description);
    else
        twc_say("error",
                "%s outside a handler; a wild write may have damaged memory, so try "
                "--mode=sequential in a build with -fsanitize=address",
                signals[index].description);
    fflush(NULL);
    raise(number);
}

/* Another Ctrl-C kills, for when the handler that holds the run up never returns. One that comes at
 * once does not: timeout and some shells send the signal twice. */
static void on_interrupt(int number)
{
    static _Atomic double first_interrupt;
    if (!twc_interrupted) {
        first_interrupt = twc_seconds();
    } else if (twc_seconds() > first_interrupt + 1) {
        signal(number, SIG_DFL);
        raise(number);
    }
    twc_interrupted = true;
}

void *twc_signal_stack_open(void)
{
    stack_t stack;
    if (sigaltstack(NULL, &stack) != 0 || !(stack.ss_flags & SS_DISABLE))
        return NULL; /* a sanitizer or the model has set one up */
    stack = (stack_t){.ss_sp = malloc(SIGNAL_STACK_BYTES), .ss_size = SIGNAL_STACK_BYTES};
    if (stack.ss_sp)
        sigaltstack(&stack, NULL);
    return stack.ss_sp;
}

void twc_signal_stack_close(void *stack)
{
    if (stack)
        sigaltstack(&(stack_t){.ss_flags = SS_DISABLE}, NULL);
    free(stack);
}

void twc_signals_open(void)
{
    main_signal_stack = twc_signal_stack_open();
    for (size_t i = 0; i < signal_count; i++) {
        /* A fault's handler is left by a jump, so it must not block its signal. */
        struct sigaction action = {
            .sa_handler = signals[i].handler,
            .sa_flags = signals[i].handler == on_fault ? SA_ONSTACK | SA_NODEFER : SA_RESTART};
        sigaction(signals[i].number, &action, &signals[i].previous);
    }
}

void twc_signals_close(void)
{
    for (size_t i = 0; i < signal_count; i++)
        sigaction(signals[i].number, &signals[i].previous, NULL);
    twc_signal_stack_close(main_signal_stack);
}
