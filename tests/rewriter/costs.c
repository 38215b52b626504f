/* The comment before each function gives the most bits that --explain may say a call saves. A
 * comment after a statement gives a pattern for its line of the report. */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <twcc.h>

enum { BUFFER = 100 };

typedef struct {
    int qlen, lost, delays[BUFFER + 1];
    long total, cells[8];
    short small;
    double mean;
    bool seen;
    long *pointer;
} state;

typedef struct {
    int kind, amount;
} message;

void external_multiplexer(void *memory, const twc_event *event);

/* 1 */
static void multiplexer(state *s)
{
    if (s->qlen < BUFFER) { /* branch +1 bit */
        s->qlen++;          /* inverted +0 bits */
        s->delays[s->qlen]++;
    } else {
        s->lost++;
    }
}

/* 1 */
void external_multiplexer(void *memory, const twc_event *event)
{
    state *s = memory;
    if (s->qlen < BUFFER) {
        s->qlen++;
        s->delays[s->qlen] += event->type;
    } else {
        s->lost++;
    }
}

/* 0 */
static void constructive(state *s, const message *m)
{
    s->total -= m->amount;
    s->total ^= s->qlen;
    s->total = s->total + 3;
    s->small++;
    s->cells[twc_below(8)]++;
    long held = s->cells[0]; /* inverted +0 bits .*swap */
    s->cells[0] = s->cells[m->kind];
    s->cells[m->kind] = held;
    for (int i = 0; i < m->amount; i++) /* loop +0 bits */
        s->cells[i % 8] += i;
    switch (m->kind) { /* branch +0 bits */
    case 0:
        s->lost++;
        break;
    default:
        s->lost--;
    }
}

/* 0 */
static void only_sends(const state *s)
{
    message reply = {.kind = s->qlen};
    char text[16];
    snprintf(text, sizeof text, "%d", s->lost);
    for (const char *at = text; *at; at++)
        reply.amount += *at;
    printf("%s\n", text);
    twc_send(0, twc_exponential(1), 0, &reply, sizeof reply);
}

/* 184 */
static void destructive(state *s, const message *m)
{
    s->qlen = m->amount; /* saved +32 bits .*overwrites */
    s->mean += 0.5;      /* saved +64 bits .*floating-point */
    s->seen += m->kind;  /* saved +8 bits .*_Bool */
    /* NOLINTNEXTLINE(bugprone-narrowing-conversions): the narrowing is the point */
    s->small += m->amount;                    /* saved +16 bits .*narrowed */
    s->cells[m->kind] += s->cells[m->amount]; /* saved +64 bits .*may alias */
}

/* 3 */
static void branches(state *s)
{
    if (s->total++ > 9) /* branch +1 bit */
        return;
    switch (s->total++ % 4) { /* branch +2 bits */
    case 0:
        s->total++;
        break;
    case 1:
        s->total--;
        break;
    default:
        s->lost++;
    }
}

static void open_ended(state *s)
{
    while (s->total % 7) /* loop +4 bits */
        s->total++;
    s->pointer = malloc(sizeof *s->pointer); /* logged +varies .*'malloc' */
}

static void handle(void *memory, const twc_event *event)
{
    multiplexer(memory);
    constructive(memory, event->data);
    only_sends(memory);
    destructive(memory, event->data);
    branches(memory);
    open_ended(memory);
}

const twc_lp_type costly = {.event = handle};
