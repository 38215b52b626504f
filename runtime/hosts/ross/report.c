/* The answers to obstacles. ROSS cannot fall back to running in order, so what cannot be undone
 * ends the run, with its place in the model. */
#include "hosts/ross/glue.h"
#include "undo/held.h"
#include "undo/obstacle.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void twc_glue_fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fflush(NULL);
    fputs("twcc: error: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    twc_glue.engine.abort_run();
    abort();
}

bool twc_is_new_site(const char *site)
{
    static twc_deque seen;
    for (const char **at = (const char **)seen.oldest; at != (const char **)seen.top; at++)
        if (*at == site)
            return false;
    *(const char **)twc_deque_push(&seen, sizeof site) = site;
    return true;
}

static void refuse(const char *site, const char *problem, const char *detail, const char *remedy)
{
    if (!twc_is_new_site(site))
        return;
    char text[1024];
    snprintf(text, sizeof text, "%s: %s: %s (LP %" PRIu64 ", time %g)", site ? site : "an event",
             problem, detail, twc_running_lp()->fields.gid, twc_glue.engine.now());
    if (!twc_ross_flags.lenient)
        twc_glue_fail("%s\n    %s, or pass --twc-lenient=1 to go on regardless", text, remedy);
    fprintf(stderr, "twcc: warning: %s; results may differ from --synch=1\n", text);
}

/* The process is about to end, and the model has often just printed why. */
static void release_last_words(const char *detail)
{
    twc_ross_flush();
    twc_held_perform(twc_thread.held_base, twc_held_size());
    fflush(NULL);
    fprintf(stderr, "twcc: LP %" PRIu64 " at time %g, in an event that had not committed: %s\n",
            twc_running_lp()->fields.gid, twc_glue.engine.now(), detail);
}

static void answer_in_event(twc_obstacle obstacle, const char *site, const char *detail)
{
    bool will_run_again = twc_glue.vigilance != twc_glue.wanted_vigilance;
    if (obstacle == TWC_FAULT)
        release_last_words(detail);
    else if (twc_ross_flags.audit)
        return;
    else if (obstacle == TWC_FOREIGN_ACCESS ||
             (obstacle == TWC_SHARED_STATE && twc_glue.vigilance == TWC_LOGGING))
        twc_raise_vigilance(TWC_WATCHING_GLOBALS); /* which also finds the site */
    else if (obstacle == TWC_SHARED_STATE && !will_run_again)
        refuse(site, "shared between LPs", detail, "Keep it in one LP and use events");
    else if (obstacle == TWC_IRREVERSIBLE)
        refuse(site, "cannot be undone", detail, "Move it to the commit handler");
}

/* A pointer that an event stores in a global needs no answer: the shadow is never reset, so the
 * first other LP to read it there is reported. */
void twc_glue_obstacle(twc_obstacle obstacle, const char *site, const char *detail)
{
    if (twc_is_speculating())
        answer_in_event(obstacle, site, detail);
    else if (obstacle == TWC_POINTER_ESCAPE)
        twc_ross_note_other_lps();
}
