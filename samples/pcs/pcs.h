/* A personal communication service: a cellular network on a hexagonal torus. Each cell is an LP
 * with a fixed set of channels and a list of the calls in progress, which live on the heap. A
 * caller who leaves a cell is handed over to a neighbour at once, and dropped if that is full. */
#ifndef PCS_H
#define PCS_H

#include <stdint.h>
#include <twcc.h>

enum { MAX_CHANNELS = 256, CHANNELS_PER_WORD = 64 };

typedef struct {
    long side;
    long channels;
    double call_gap, call_length, residence;
} network_parameters;

extern network_parameters network;

typedef struct call {
    struct call *next;
    int channel;
    double power;
    twc_time ends;
} call;

/* The calls in a cell and the channels that they hold. */
typedef struct {
    call *calls;
    uint64_t busy[MAX_CHANNELS / CHANNELS_PER_WORD];
    double power; /* of all calls together */
} switchboard;

/* Null when every channel is busy. */
call *connect_call(switchboard *board, twc_time ends, double power);
/* Returns when the call on that channel was due to end. */
twc_time disconnect_call(switchboard *board, int channel);

twc_id random_neighbour(twc_id cell);

extern const twc_lp_type cell_type;

#endif
