/* Channel allocation and the list of calls: ordinary malloc, free and pointer surgery. */
#include <assert.h>
#include <stdlib.h>

#include "pcs.h"

static uint64_t bit_of(int channel)
{
    return UINT64_C(1) << (channel % CHANNELS_PER_WORD);
}

/* -1 if there is none. */
static int first_free_channel(const switchboard *board)
{
    for (int channel = 0; channel < network.channels; channel++)
        if (!(board->busy[channel / CHANNELS_PER_WORD] & bit_of(channel)))
            return channel;
    return -1;
}

call *connect_call(switchboard *board, twc_time ends, double power)
{
    int channel = first_free_channel(board);
    if (channel < 0)
        return NULL;
    call *added = malloc(sizeof *added);
    if (!added)
        abort();
    *added = (call){.next = board->calls, .channel = channel, .power = power, .ends = ends};
    board->calls = added;
    board->busy[channel / CHANNELS_PER_WORD] ^= bit_of(channel);
    board->power += power;
    return added;
}

twc_time disconnect_call(switchboard *board, int channel)
{
    call **link = &board->calls;
    while (*link && (*link)->channel != channel)
        link = &(*link)->next;
    call *found = *link;
    assert(found);
    twc_time ends = found->ends;
    *link = found->next;
    board->busy[channel / CHANNELS_PER_WORD] ^= bit_of(channel);
    board->power -= found->power;
    free(found);
    return ends;
}
