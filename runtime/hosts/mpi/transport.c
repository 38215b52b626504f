/* The plug-in. MPI's default error handler ends the whole job, so no result needs checking. */
#include "hosts/mpi/transport.h"

#include <limits.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct sending {
    MPI_Request request;
    void *packet;
    struct sending *next;
} sending;

static sending *oldest, **newest = &oldest;

static _Noreturn void give_up(const char *reason)
{
    fprintf(stderr, "twcc: error: %s\n", reason);
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    abort();
}

static void *allocate(size_t size)
{
    void *memory = malloc(size);
    if (!memory)
        give_up("out of memory");
    return memory;
}

static void free_what_was_sent(void)
{
    int done = 1;
    while (oldest && MPI_Test(&oldest->request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && done) {
        sending *sent = oldest;
        oldest = sent->next;
        free(sent->packet);
        free(sent);
    }
    if (!oldest)
        newest = &oldest;
}

static void send_packet(uint32_t to, void *packet, size_t size)
{
    if (size > INT_MAX)
        give_up("more than 2 GiB would have to go to another rank at once");
    sending *added = allocate(sizeof *added);
    *added = (sending){.packet = packet};
    *newest = added;
    newest = &added->next;
    MPI_Isend(packet, (int)size, MPI_BYTE, (int)to, 0, MPI_COMM_WORLD, &added->request);
}

static void *receive_packet(uint32_t *from, size_t *size)
{
    free_what_was_sent();
    int found = 0, count = 0;
    MPI_Message message;
    MPI_Status status;
    /* A probe that finds nothing is what makes MPI look for new packets, so ask twice. */
    for (int attempt = 0; attempt < 2 && !found; attempt++)
        MPI_Improbe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &found, &message, &status);
    if (!found)
        return NULL;
    MPI_Get_count(&status, MPI_BYTE, &count);
    void *packet = allocate((size_t)count);
    MPI_Mrecv(packet, count, MPI_BYTE, &message, MPI_STATUS_IGNORE);
    *from = (uint32_t)status.MPI_SOURCE;
    *size = (size_t)count;
    return packet;
}

static void close_transport(void)
{
    while (oldest)
        free_what_was_sent();
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
}

const twc_transport *twc_transport_open(void)
{
    static twc_transport transport;
    int started_by_model = 0, level = MPI_THREAD_SINGLE, rank = 0, size = 0, neighbours = 0;
    MPI_Initialized(&started_by_model);
    if (started_by_model)
        give_up("the model has started MPI itself; twcc must be its only user");
    MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &level);
    if (level < MPI_THREAD_SERIALIZED)
        give_up("this MPI library cannot be called from threads");
    MPI_Comm machine;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &neighbours);
    MPI_Comm_free(&machine);
    transport = (twc_transport){(uint32_t)rank, (uint32_t)size, (uint32_t)neighbours,
                                send_packet,    receive_packet, close_transport};
    return &transport;
}
