/* Ending the process. The host hears of it first, since the event may be one that never happens in
 * timestamp order. */
#include "undo/libc/wrappers.h"

static void meet_fault(const char *detail)
{
    twc_meet_obstacle(TWC_FAULT, twc_call_site(), detail);
    twc_thread.lp = NULL; /* exit handlers are no part of the event */
}

void twc_libc_exit(int status)
{
    meet_fault("called exit");
    exit(status);
}

void twc_libc_quick_exit(int status)
{
    meet_fault("called quick_exit");
    quick_exit(status);
}

void twc_libc__exit(int status)
{
    meet_fault("called _exit");
    _exit(status);
}

void twc_libc__Exit(int status)
{
    twc_libc__exit(status);
}

void twc_libc_abort(void)
{
    meet_fault("called abort");
    abort();
}

void twc_libc___assert_fail(const char *assertion, const char *file, unsigned line,
                            const char *function)
{
    meet_fault("failed an assertion");
    __assert_fail(assertion, file, line, function);
}

void twc_libc___assert_perror_fail(int error, const char *file, unsigned line, const char *function)
{
    meet_fault("failed an assertion");
    __assert_perror_fail(error, file, line, function);
}
