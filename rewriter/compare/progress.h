/* A progress bar on stderr. Off a terminal, it is one line for each round. */
#ifndef TWCC_COMPARE_PROGRESS_H
#define TWCC_COMPARE_PROGRESS_H

#include <glib.h>

typedef struct {
    size_t done, total;
    gint64 started_at;
    char label[64];
} progress;

progress start_progress(size_t total);
void announce_round(unsigned round, unsigned rounds);
/* Takes a progress, in the form that process_setup calls. */
void draw_progress(void *bar);
void erase_progress(void);

#endif
