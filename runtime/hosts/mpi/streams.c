#include "hosts/mpi/streams.h"

#include "kernel/output.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdio_ext.h>
#include <sys/mman.h>
#include <unistd.h>

twc_stream_list twc_main_streams;

static bool catching;
static FILE *const *open_streams; /* glibc's list of them */

static int catch_output(FILE *stream)
{
    fflush(stream);
    int catcher = memfd_create("twcc-output", MFD_CLOEXEC);
    if (catcher < 0 || dup2(catcher, fileno(stream)) < 0)
        twc_die(TWC_EXIT_FAILURE, "cannot redirect this rank's output: %m");
    return catcher;
}

void twc_streams_survey(bool catch)
{
    catching = catch;
    open_streams = dlsym(RTLD_DEFAULT, "_IO_list_all");
    if (!open_streams)
        twc_die(TWC_EXIT_FAILURE, "running across ranks needs glibc, linked dynamically");
    for (FILE *stream = *open_streams; stream; stream = stream->_chain) {
        bool is_file = fileno(stream) >= 0 && stream != stdin && stream != stderr;
        twc_main_stream entry = {stream, is_file && !__freadable(stream), -1, -1};
        if (is_file && !entry.is_output)
            entry.position = ftell(stream);
        if (catch && entry.is_output)
            entry.catcher = catch_output(stream);
        TWC_APPEND(twc_main_streams) = entry;
    }
}

/* A finish handler may have closed it. */
static bool is_open(const FILE *wanted)
{
    const FILE *stream = *open_streams;
    while (stream && stream != wanted)
        stream = stream->_chain;
    return stream;
}

static void pack_caught(twc_packet *packet, const twc_main_stream *entry)
{
    if (is_open(entry->stream))
        fflush(entry->stream);
    off_t size = lseek(entry->catcher, 0, SEEK_END);
    twc_packet_put_number(packet, (uint64_t)size);
    if (size < 0 ||
        pread(entry->catcher, twc_packet_extend(packet, (size_t)size), (size_t)size, 0) != size ||
        ftruncate(entry->catcher, 0) != 0 || lseek(entry->catcher, 0, SEEK_SET) != 0)
        twc_die(TWC_EXIT_FAILURE, "cannot read back this rank's output: %m");
}

static long new_position(const twc_main_stream *entry)
{
    long position = entry->position >= 0 && is_open(entry->stream) ? ftell(entry->stream) : -1;
    return position == entry->position ? -1 : position;
}

void twc_streams_pack(twc_packet *packet, bool for_first_rank)
{
    for (size_t i = 0; i < twc_main_streams.count; i++) {
        const twc_main_stream *entry = &twc_main_streams.items[i];
        if (!entry->is_output)
            twc_packet_put_number(packet, (uint64_t)new_position(entry));
        else if (catching && for_first_rank)
            pack_caught(packet, entry);
        else
            twc_packet_put_number(packet, 0);
    }
}

void twc_streams_unpack(twc_packet *packet)
{
    for (size_t i = 0; i < twc_main_streams.count; i++) {
        const twc_main_stream *entry = &twc_main_streams.items[i];
        long number = (long)twc_packet_get_number(packet);
        if (entry->is_output) {
            const void *caught = twc_packet_get(packet, (size_t)number);
            if (number && is_open(entry->stream) &&
                !fwrite(caught, (size_t)number, 1, entry->stream))
                twc_output_check(errno);
        } else if (number >= 0 && is_open(entry->stream)) {
            fseek(entry->stream, number, SEEK_SET);
        }
    }
}

void twc_streams_in_step(void)
{
    for (size_t i = 0; i < twc_main_streams.count; i++) {
        twc_main_stream *entry = &twc_main_streams.items[i];
        long position = new_position(entry);
        if (position >= 0)
            entry->position = position;
    }
}
