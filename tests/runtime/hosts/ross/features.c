/* A ROSS model whose --feature adds one thing that is hard to undo. Even LPs have no reverse
 * handler. Odd ones have a wrong one, and a commit handler that frees what their events replaced.
 */
#include <ross.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { LP_COUNT = 16, LATE = 20 };

typedef struct {
    unsigned long token;
    unsigned long *replaced;
    const unsigned long *gift;
} note;

typedef struct {
    unsigned long hash;
    unsigned long *boxed;
    long events, commits;
    tw_rng_stream private_stream;
} node;

static char feature_name[1024] = "none";
static enum { NONE, GLOBALS, TABLE, SUSPEND, SHARED, PEEK, GIFT, CLOCK, FAILURE } feature;

static long total, visits[LP_COUNT], latest;
static unsigned long slots[LP_COUNT];
static double harmonic;
static struct tally {
    long total;
    unsigned long slots[LP_COUNT];
} *table;

static void send_note(tw_lp *lp, tw_lpid to, double delay, note contents)
{
    tw_event *event = tw_event_new(to, delay, lp);
    memcpy(tw_event_data(event), &contents, sizeof contents);
    tw_event_send(event);
}

static void start(node *self, tw_lp *lp)
{
    self->boxed = tw_calloc(TW_LOC, "box", sizeof *self->boxed, 1);
    if (lp->gid % 2 == 1)
        self->boxed = calloc(1, sizeof *self->boxed);
    self->private_stream = lp->rng[1];
    if (feature == TABLE && !table)
        table = calloc(1, sizeof *table);
    for (int i = 0; i < 4; i++)
        send_note(lp, lp->gid, 0.1 + tw_rand_unif(lp->rng), (note){.token = lp->gid});
}

static void bump(long *counter)
{
    ++*counter;
}

/* None of this starts until many events have run without being watched. */
static void use_globals(node *self, tw_lp *lp)
{
    bump(&total);
    bump(&visits[lp->gid]);
    if (self->hash % 64 == 0)
        self->hash += (unsigned long)visits[lp->gid];
    slots[lp->gid] ^= self->hash;
    if (lp->gid < LP_COUNT / 2)
        harmonic += 1 / tw_now(lp);
}

static void use_feature(node *self, const note *received, tw_lp *lp)
{
    if (feature == GLOBALS) {
        use_globals(self, lp);
    } else if (feature == TABLE) {
        table->total++;
        self->hash += table->slots[lp->gid];
        table->slots[lp->gid] = self->hash;
    } else if (feature == SHARED) {
        latest = latest * 3 + 1; /* shared */
    } else if (feature == PEEK) {
        self->hash += ((node *)tw_getlocal_lp(lp->gid ^ 1)->cur_state)->hash; /* peek */
    } else if (feature == GIFT) {
        self->hash += received->gift ? *received->gift : 0;
    } else if (feature == CLOCK) {
        self->hash += (unsigned long)clock(); /* clock */
    } else if (feature == FAILURE) {
        printf("last words\n");
        exit(3);
    }
}

static void pass_on(node *self, tw_bf *bits, note *received, tw_lp *lp)
{
    unsigned draws;
    bits->c3 = 1;
    self->events++;
    received->token = received->token * 31 + (unsigned long)rand();
    self->hash = self->hash * 33 + received->token + *self->boxed;
    self->hash += (unsigned long)(1000 * (9 + tw_rand_normal01(lp->rng, &draws)));
    self->hash += tw_rand_ulong(&self->private_stream, 0, 99);
    if (feature == SUSPEND && tw_now(lp) > LATE) {
        tw_lp_suspend(lp, 0, 1);
        return;
    }
    if (tw_now(lp) > LATE)
        use_feature(self, received, lp);
    if (lp->gid % 2 == 0 && self->hash % 16 == 0)
        printf("result: LP %d at %.9f\n", (int)lp->gid, tw_now(lp));
    note next = {.token = received->token, .gift = feature == GIFT ? &self->hash : NULL};
    tw_lpid to = feature == GIFT ? lp->gid ^ 1 : tw_rand_ulong(&lp->rng[1], 0, LP_COUNT - 1);
    send_note(lp, to, 0.1 + tw_rand_exponential(lp->rng, 1), next);
}

static void rebox_and_pass_on(node *self, tw_bf *bits, note *received, tw_lp *lp)
{
    received->replaced = self->boxed;
    self->boxed = malloc(self->hash % 8 ? 8 : 5000);
    if (!self->boxed)
        abort();
    *self->boxed = self->hash;
    pass_on(self, bits, received, lp);
}

static void reverse_wrongly(node *self, tw_bf *bits, note *received, tw_lp *lp)
{
    (void)bits, (void)received, (void)lp;
    self->events--;
}

static void commit(node *self, tw_bf *bits, note *received, tw_lp *lp)
{
    if (!bits->c3)
        tw_error(TW_LOC, "LP %d lost its bit-field", (int)lp->gid);
    if (g_tw_synchronization_protocol != SEQUENTIAL_ROLLBACK_CHECK)
        self->commits++;
    free(received->replaced);
}

static void finish(node *self, tw_lp *lp)
{
    printf("result: LP %d %lx %ld %ld %lx\n", (int)lp->gid, self->hash, self->events,
           visits[lp->gid], slots[lp->gid]);
    if (self->commits != 0 && self->commits != self->events)
        tw_error(TW_LOC, "the commit handler ran %ld times", self->commits);
}

static tw_peid rank_of(tw_lpid gid)
{
    return gid / g_tw_nlp;
}

static const tw_lptype even = {(init_f)start,   NULL,    (event_f)pass_on, NULL, NULL,
                               (final_f)finish, rank_of, sizeof(node)};
static tw_lptype odd = {(init_f)start,
                        NULL,
                        (event_f)rebox_and_pass_on,
                        (revent_f)reverse_wrongly,
                        (commit_f)commit,
                        (final_f)finish,
                        rank_of,
                        sizeof(node)};

int main(int argc, char **argv)
{
    static const char *const names[] = {"none", "globals", "table", "suspend", "shared",
                                        "peek", "gift",    "clock", "failure"};
    static const tw_optdef options[] = {
        TWOPT_GROUP("Test"), TWOPT_CHAR("feature", feature_name, "what to add"), TWOPT_END()};
    tw_opt_add(options);
    tw_init(&argc, &argv);
    while (feature < FAILURE && strcmp(names[feature], feature_name) != 0)
        feature++;
    g_tw_nRNG_per_lp = 2;
    g_tw_events_per_pe = 20000;
    tw_define_lps(LP_COUNT / tw_nnodes(), sizeof(note));
    for (tw_lpid id = 0; id < g_tw_nlp; id++)
        tw_lp_settype(id, g_tw_lp[id]->gid % 2 ? &odd : (tw_lptype *)&even);
    tw_run();
    long here = total + (table ? table->total : 0);
    long everywhere;
    MPI_Reduce(&here, &everywhere, 1, MPI_LONG, MPI_SUM, 0, MPI_COMM_ROSS);
    if (tw_ismaster())
        printf("result: %ld %a\n", everywhere, harmonic);
    tw_end();
    return 0;
}
