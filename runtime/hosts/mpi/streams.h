/* The streams that were open when main called twc_run, stdout among them. Only rank 0 really writes
 * them. On the others, what init, finish or a lone event writes is caught and passed to rank 0. */
#ifndef TWC_HOSTS_MPI_STREAMS_H
#define TWC_HOSTS_MPI_STREAMS_H

#include "hosts/mpi/link.h"

#include <stdio.h>

typedef struct {
    FILE *stream;
    bool is_output;
    int catcher;   /* the descriptor that an output is caught in */
    long position; /* of an input, as the other ranks know it */
} twc_main_stream;

typedef TWC_ARRAY(twc_main_stream) twc_stream_list;

extern twc_stream_list twc_main_streams;

/* With `catch`, what is written from now on is kept for twc_streams_pack. */
void twc_streams_survey(bool catch);

/* What was caught, if the packet is for rank 0, and how far the inputs have been read. */
void twc_streams_pack(twc_packet *packet, bool for_first_rank);
void twc_streams_unpack(twc_packet *packet);
/* Call when every rank's packet has been unpacked. */
void twc_streams_in_step(void);

#endif
