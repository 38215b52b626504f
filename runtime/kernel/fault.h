/* Handlers that go wrong, and signals.
 *
 * A speculative handler that faults is abandoned in silence. Only the sequential kernel reports a
 * fault, and every event that is certain to fault is left to it, so all modes fail alike. */
#ifndef TWC_KERNEL_FAULT_H
#define TWC_KERNEL_FAULT_H

#include <stdatomic.h>
#include <stdbool.h>

/* Set by Ctrl-C, SIGTERM or a host: stop at the next committed time. */
extern atomic_bool twc_interrupted;

/* Bracket the run, on the main thread. */
void twc_signals_open(void);
void twc_signals_close(void);

/* Gives the calling thread a stack on which to survive a stack overflow. */
void *twc_signal_stack_open(void);
void twc_signal_stack_close(void *stack);

/* Where the current handler is, as in "LP 3 (cell) at time 1.5, event type 2". */
typedef struct {
    char text[256];
} twc_whereabouts;

twc_whereabouts twc_where(void);

/* Says, once, that the current handler is about to end the process, and writes the statistics. */
void twc_report_fault(const char *site, const char *what);
/* The handler misused the API. Abandons it if it is speculative, and otherwise ends the run. */
__attribute__((format(printf, 1, 2))) _Noreturn void twc_model_error(const char *format, ...);
/* An event went differently when it was run again, or undone. */
_Noreturn void twc_fail_replay(void);

#endif
