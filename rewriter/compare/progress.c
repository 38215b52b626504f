/* The bar is redrawn in place, and cut to the terminal's width so that it never wraps. */
#include "progress.h"

#include "tool/report.h"

#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { BAR_WIDTH = 24, USUAL_COLUMNS = 80 };

static bool can_redraw(void)
{
    return isatty(STDERR_FILENO) && g_strcmp0(g_getenv("TERM"), "dumb") != 0;
}

progress start_progress(size_t total)
{
    return (progress){.total = total, .started_at = g_get_monotonic_time()};
}

void announce_round(unsigned round, unsigned rounds)
{
    if (!can_redraw())
        note("round %u of %u", round + 1, rounds);
}

void draw_progress(void *bar)
{
    const progress *state = bar;
    if (!can_redraw())
        return;
    g_autoptr(GString) line = g_string_new("[");
    for (size_t i = 0; i < BAR_WIDTH; i++)
        g_string_append_c(line, i < state->done * BAR_WIDTH / state->total ? '#' : '.');
    g_string_append_printf(line, "] %zu/%zu", state->done, state->total);
    if (state->done > 0) {
        size_t elapsed = (size_t)(g_get_monotonic_time() - state->started_at);
        size_t left = elapsed / state->done * (state->total - state->done) / G_USEC_PER_SEC;
        g_string_append_printf(line, "  %zu:%02zu left", left / 60, left % 60);
    }
    g_string_append_printf(line, "  %s", state->label);

    struct winsize size = {0};
    ioctl(STDERR_FILENO, TIOCGWINSZ, &size);
    fprintf(stderr, "\r%.*s\033[K", (size.ws_col ? size.ws_col : USUAL_COLUMNS) - 1, line->str);
}

void erase_progress(void)
{
    if (can_redraw())
        fputs("\r\033[K", stderr);
}
