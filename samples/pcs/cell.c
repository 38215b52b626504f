/* A cell's handlers. A call has one pending event at a time: its end, or its leaving the cell. */
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>

#include "../common/sample.h"
#include "pcs.h"

enum { NEW_CALL, CALL_ENDS, CALLER_LEAVES, CALLER_ENTERS };

typedef struct {
    long attempted, blocked, completed, handed_over, dropped;
} call_counts;

typedef struct {
    switchboard board;
    call_counts counts;
    uint64_t time_sum;
} cell;

static call_counts totals;
static uint64_t checksum;

/* A new call must be heard above the others, from wherever in the cell it is made. */
static double power_needed(const switchboard *board)
{
    double distance = twc_uniform();
    return (1 + board->power / MAX_CHANNELS) * (0.1 + distance * distance);
}

static bool serve(cell *here, const twc_event *event, twc_time ends)
{
    const call *served = connect_call(&here->board, ends, power_needed(&here->board));
    if (!served)
        return false;
    twc_time stay = twc_exponential(network.residence);
    twc_time rest = ends > event->time ? ends - event->time : 0;
    if (stay < rest)
        twc_send(event->to, stay, CALLER_LEAVES, &served->channel, sizeof served->channel);
    else
        twc_send(event->to, rest, CALL_ENDS, &served->channel, sizeof served->channel);
    return true;
}

static void await_call(twc_id self)
{
    twc_send(self, twc_exponential(network.call_gap), NEW_CALL, NULL, 0);
}

static void cell_init(void *state, twc_id self)
{
    (void)state;
    await_call(self);
}

static void cell_event(void *state, const twc_event *event)
{
    cell *here = state;
    here->time_sum += time_bits(event->time);
    switch (event->type) {
    case NEW_CALL:
        here->counts.attempted++;
        if (!serve(here, event, event->time + twc_exponential(network.call_length)))
            here->counts.blocked++;
        await_call(event->to);
        break;
    case CALL_ENDS:
        disconnect_call(&here->board, *(const int *)event->data);
        here->counts.completed++;
        break;
    case CALLER_LEAVES: {
        twc_time ends = disconnect_call(&here->board, *(const int *)event->data);
        twc_send(random_neighbour(event->to), 0, CALLER_ENTERS, &ends, sizeof ends);
        break;
    }
    case CALLER_ENTERS:
        if (serve(here, event, *(const twc_time *)event->data))
            here->counts.handed_over++;
        else
            here->counts.dropped++;
        break;
    default:
        abort();
    }
}

static void cell_finish(void *state, twc_id self)
{
    cell *here = state;
    uint64_t hash = mix(mix(self, here->time_sum), time_bits(here->board.power));
    while (here->board.calls) {
        int channel = here->board.calls->channel;
        hash = mix(mix(hash, (uint64_t)channel), time_bits(disconnect_call(&here->board, channel)));
    }
    checksum += hash;
    totals.attempted += here->counts.attempted;
    totals.blocked += here->counts.blocked;
    totals.completed += here->counts.completed;
    totals.handed_over += here->counts.handed_over;
    totals.dropped += here->counts.dropped;
    if (self < twc_lp_count() - 1)
        return;
    printf("calls attempted %ld, blocked %ld, completed %ld\n", totals.attempted, totals.blocked,
           totals.completed);
    printf("handed over %ld, dropped %ld\n", totals.handed_over, totals.dropped);
    printf("checksum %016" PRIx64 "\n", checksum);
}

const twc_lp_type cell_type = {"cell", sizeof(cell), cell_init, cell_event, cell_finish};
