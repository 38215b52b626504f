/* A ROSS model with a hand-written reverse handler, into which --bug puts one mistake. */
#include <ross.h>

#include <stdio.h>
#include <stdlib.h>

enum { NONE, FLAG, DRAW, HEAP, COUNTER, STRAY };

typedef struct {
    int flag, untouched;
    long *cells;
} machine;

typedef struct {
    int old_flag;
    long *scratch;
} job;

static unsigned bug;
static long jobs;

static void start(machine *self, tw_lp *lp)
{
    self->cells = calloc(4, sizeof *self->cells);
    tw_event_send(tw_event_new(lp->gid, 1, lp));
}

static void forward(machine *self, tw_bf *bits, job *message, tw_lp *lp)
{
    message->old_flag = self->flag;
    self->flag = 0;                         /* flag */
    bits->c0 = tw_rand_unif(lp->rng) < 0.5; /* draw */
    if (bits->c0)
        self->cells[2] += 5; /* heap */
    jobs++;                  /* counter */
    message->scratch = calloc(1, sizeof(long));
    if (message->scratch)
        *message->scratch = jobs;
    tw_event_send(tw_event_new(lp->gid, 1, lp));
}

static void reverse(machine *self, tw_bf *bits, job *message, tw_lp *lp)
{
    free(message->scratch);
    if (bug != COUNTER)
        jobs--;
    if (bits->c0)
        self->cells[2] -= bug == HEAP ? 4 : 5;
    if (bug != DRAW)
        tw_rand_reverse_unif(lp->rng);
    self->flag = bug == FLAG ? 1 : message->old_flag; /* unflag */
    if (bug == STRAY)
        self->untouched = 7; /* stray */
}

static void commit(machine *self, tw_bf *bits, job *message, tw_lp *lp)
{
    (void)self, (void)bits, (void)lp;
    free(message->scratch);
}

static void finish(machine *self, tw_lp *lp)
{
    printf("result: LP %d %d %ld %ld\n", (int)lp->gid, self->flag, self->cells[2], jobs);
    free(self->cells);
}

static tw_peid rank_of(tw_lpid gid)
{
    return gid / g_tw_nlp;
}

static tw_lptype types[] = {{(init_f)start, NULL, (event_f)forward, (revent_f)reverse,
                             (commit_f)commit, (final_f)finish, rank_of, sizeof(machine)},
                            {0}};

int main(int argc, char **argv)
{
    static const tw_optdef options[] = {TWOPT_GROUP("Test"), TWOPT_UINT("bug", bug, "which one"),
                                        TWOPT_END()};
    tw_opt_add(options);
    tw_init(&argc, &argv);
    tw_define_lps(4, sizeof(job));
    g_tw_lp_types = types;
    tw_lp_setup_types();
    tw_run();
    tw_end();
    return 0;
}
