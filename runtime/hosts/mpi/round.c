/* The ranks beyond the largest power of two hand their part to a partner first, and get the result
 * from it last. Two ranks trade at most one packet each way per round, so packets need no label. */
#include "hosts/mpi/round.h"

#include "hosts/mpi/link.h"

typedef enum { SEND, COMBINE, ADOPT } action;

typedef struct {
    action action;
    uint32_t partner;
} step;

static TWC_ARRAY(step) steps;
static size_t steps_done;
static twc_report report_so_far;
static uint32_t *sent_so_far;

static void plan_steps(void)
{
    uint32_t rank = twc_link->rank, ranks = twc_link->ranks;
    uint32_t power = 1U << (31 - __builtin_clz(ranks));
    sent_so_far = twc_allocate(ranks, sizeof *sent_so_far);
    if (rank >= power) {
        TWC_APPEND(steps) = (step){SEND, rank - power};
        TWC_APPEND(steps) = (step){ADOPT, rank - power};
        return;
    }
    if (rank + power < ranks)
        TWC_APPEND(steps) = (step){COMBINE, rank + power};
    for (uint32_t distance = 1; distance < power; distance *= 2) {
        TWC_APPEND(steps) = (step){SEND, rank ^ distance};
        TWC_APPEND(steps) = (step){COMBINE, rank ^ distance};
    }
    if (rank + power < ranks)
        TWC_APPEND(steps) = (step){SEND, rank + power};
}

void twc_round_begin(const twc_report *report, const uint32_t *sent)
{
    if (!steps.count)
        plan_steps();
    steps_done = 0;
    report_so_far = *report;
    memcpy(sent_so_far, sent, twc_link->ranks * sizeof *sent);
}

static bool take_step(step next)
{
    size_t count_bytes = twc_link->ranks * sizeof *sent_so_far;
    twc_packet packet = {0};
    if (next.action == SEND) {
        twc_packet_put(&packet, &report_so_far, sizeof report_so_far);
        twc_packet_put(&packet, sent_so_far, count_bytes);
        twc_link_send(next.partner, TWC_LINK_ROUND, &packet);
        return true;
    }
    if (!twc_link_take(next.partner, TWC_LINK_ROUND, &packet))
        return false;
    if (next.action == ADOPT) {
        report_so_far = twc_empty_report();
        memset(sent_so_far, 0, count_bytes);
    }
    twc_combine_reports(&report_so_far, twc_packet_get(&packet, sizeof report_so_far));
    const uint32_t *sent = twc_packet_get(&packet, count_bytes);
    for (uint32_t rank = 0; rank < twc_link->ranks; rank++)
        sent_so_far[rank] += sent[rank];
    twc_packet_free(&packet);
    return true;
}

bool twc_round_advance(twc_report *total, uint32_t *expected)
{
    for (; steps_done < steps.count; steps_done++)
        if (!take_step(steps.items[steps_done]))
            return false;
    *total = report_so_far;
    *expected = sent_so_far[twc_link->rank];
    return true;
}
