#include "hosts/mpi/launch.h"

#include "hosts/mpi/gateway.h"
#include "hosts/mpi/globals.h"
#include "hosts/mpi/places.h"
#include "hosts/mpi/streams.h"
#include "hosts/mpi/turns.h"
#include "kernel/options.h"
#include "undo/observer.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

/* A static link then leaves it out, and has nothing to warn of. */
#pragma weak dlopen

static long launcher_rank, launcher_ranks;

static long read_number(const char *open_mpi_name, const char *other_name)
{
    const char *text = getenv(open_mpi_name);
    text = text ? text : getenv(other_name);
    return text ? strtol(text, NULL, 10) : 0;
}

/* MPI itself starts only in twc_run, so that main runs alike on every rank. */
__attribute__((constructor(102))) static void notice_launcher(void)
{
    launcher_ranks = read_number("OMPI_COMM_WORLD_SIZE", "PMI_SIZE");
    launcher_rank = read_number("OMPI_COMM_WORLD_RANK", "PMI_RANK");
    if (launcher_ranks < 2)
        return;
    twc_places_watch_main();
    int nowhere = launcher_rank > 0 ? open("/dev/null", O_WRONLY | O_CLOEXEC) : -1;
    if (nowhere >= 0) {
        twc_muted = true;
        dup2(nowhere, STDOUT_FILENO);
        close(nowhere);
    }
}

static const twc_transport *load_transport(void)
{
    /* Open MPI's own plug-ins need its symbols to be global. */
    void *plugin = dlopen ? dlopen(TWC_TRANSPORT_PLUGIN, RTLD_NOW | RTLD_GLOBAL) : NULL;
    const twc_transport *(*open_transport)(void) = NULL;
    if (plugin)
        *(void **)&open_transport = dlsym(plugin, "twc_transport_open");
    if (!open_transport)
        twc_die(TWC_EXIT_FAILURE, "cannot run under mpirun; was twcc built with MPI? (%s)",
                dlerror());
    return open_transport();
}

static void check_ranks_agree(uint64_t places)
{
    uint64_t own[] = {places, twc_model.lp_count, twc_options.seed, twc_options.memory,
                      twc_options.cancel};
    twc_packet packet = {0};
    twc_packet_put(&packet, own, sizeof own);
    twc_packet *packets = twc_tell_everyone(&packet);
    for (uint32_t rank = 0; rank < twc_link->ranks; rank++)
        if (memcmp(packets[rank].bytes, own, sizeof own) != 0)
            twc_die(TWC_EXIT_FAILURE, "the ranks differ in their flags, or in the LPs, memory or "
                                      "files that main set up; it must do the same on each");
    twc_free_packets(packets);
}

static uint32_t share_of_cores(void)
{
    uint32_t share = (uint32_t)sysconf(_SC_NPROCESSORS_ONLN) / twc_link->ranks_on_machine;
    return share < twc_count_cores() ? share : twc_count_cores();
}

const twc_cluster_host *twc_join_ranks(const void *frame)
{
    static twc_cluster_host host = {.agree_on_workers = twc_turns_agree_on_workers,
                                    .take_turns = twc_turns_take,
                                    .step = twc_turns_step,
                                    .relay = twc_gateway_relay,
                                    .perform = twc_gateway_perform,
                                    .drain = twc_gateway_drain,
                                    .settle = twc_turns_settle,
                                    .fail = twc_turns_fail,
                                    .merge_statistics = twc_turns_merge_statistics,
                                    .leave = twc_turns_leave};
    if (launcher_ranks < 2 || twc_link)
        return NULL;
    if (twc_options.mode != TWC_OPTIMISTIC) {
        twc_observer = (twc_memory_observer){0};
        if (launcher_rank > 0)
            _Exit(EXIT_SUCCESS);
        return NULL;
    }
    twc_thread_open(frame); /* finds the thread-local variables */
    twc_streams_survey(launcher_rank > 0);
    uint64_t places = twc_places_survey(frame);
    twc_link_open(load_transport());
    check_ranks_agree(places);
    twc_observer.written = twc_note_global_write;
    host.rank = twc_link->rank;
    host.ranks = twc_link->ranks;
    host.cores = share_of_cores();
    return &host;
}
