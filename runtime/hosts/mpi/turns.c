#include "hosts/mpi/turns.h"

#include "hosts/mpi/copies.h"
#include "hosts/mpi/gateway.h"
#include "hosts/mpi/globals.h"
#include "hosts/mpi/streams.h"
#include "kernel/fault.h"
#include "kernel/output.h"
#include "kernel/sequential.h"

#include <stdlib.h>

/* Which rank's handler, if any, is ending the run. */
static enum { NOBODY, THIS_RANK, ANOTHER_RANK } faulting;

typedef struct {
    double end_time;
    twc_watch_level watch;
    bool failed, faulted, stopped;
} news;

typedef struct {
    int64_t used;
    uint64_t not_voted;
    bool has_next, has_later_events, interrupted, failed;
} standing;

uint32_t twc_turns_agree_on_workers(uint32_t proposal)
{
    twc_packet packet = {0};
    twc_packet_put_number(&packet, proposal);
    twc_packet *packets = twc_tell_everyone(&packet);
    for (uint32_t rank = 0; rank < twc_link->ranks; rank++) {
        uint64_t theirs = twc_packet_get_number(&packets[rank]);
        proposal = theirs < proposal ? (uint32_t)theirs : proposal;
    }
    twc_free_packets(packets);
    return proposal;
}

static void pack_news(twc_packet *packets, bool after_stretch)
{
    news own = {twc_stats.end_time, twc_model.watch, twc_stats.ending == TWC_FAILED,
                faulting == THIS_RANK, twc_call.stopped};
    twc_packet globals = {0};
    twc_globals_pack(&globals, after_stretch);
    for (uint32_t rank = 0; rank < twc_link->ranks; rank++) {
        if (rank == twc_link->rank)
            continue;
        twc_packet_put(&packets[rank], &own, sizeof own);
        twc_packet_put(&packets[rank], globals.bytes, globals.size);
        twc_streams_pack(&packets[rank], rank == 0);
    }
    twc_packet_free(&globals);
    for (size_t i = 0; i < twc_sequential.outgoing.count; i++) {
        twc_message *message = twc_sequential.outgoing.items[i];
        twc_pack_message(&packets[twc_owner_of(message->to) / twc_partition.local_count], message);
        twc_message_free(&twc_sequential.pool, message);
    }
    twc_sequential.outgoing.count = 0;
}

static bool unpack_news(twc_packet *packet, twc_hindrance *clash)
{
    const news *theirs = twc_packet_get(packet, sizeof *theirs);
    twc_stats.end_time = fmax(twc_stats.end_time, theirs->end_time);
    twc_model.watch = theirs->watch > twc_model.watch ? theirs->watch : twc_model.watch;
    twc_call.stopped |= theirs->stopped;
    if (theirs->failed)
        twc_stats.ending = TWC_FAILED;
    if (theirs->faulted)
        faulting = ANOTHER_RANK;
    bool in_step = twc_globals_unpack(packet, clash);
    twc_streams_unpack(packet);
    while (packet->cursor < packet->size)
        twc_queue_push(&twc_sequential.queue,
                       twc_entry_of(twc_unpack_message(packet, &twc_sequential.pool, 0)));
    return in_step;
}

/* Passes on all that this rank's handlers did. Returns false if it finds shared state. */
static bool share_news(bool after_stretch, twc_hindrance *clash)
{
    static bool warned;
    twc_packet *packets = twc_new_packets();
    pack_news(packets, after_stretch);
    twc_exchange(packets);
    bool in_step = true;
    for (uint32_t rank = 0; rank < twc_link->ranks; rank++)
        if (rank != twc_link->rank)
            in_step &= unpack_news(&packets[rank], clash);
    twc_free_packets(packets);
    twc_streams_in_step();
    if (twc_model.watch == TWC_WATCH_EVERYTHING && !warned && twc_link->rank == 0 &&
        !twc_stats.ending) {
        warned = true;
        twc_say("warning", "a pointer to an LP's state or heap is in a global or a payload; it is "
                           "good only on that LP's rank");
    }
    return in_step;
}

void twc_turns_take(void (*work)(void))
{
    for (uint32_t rank = 0; rank < twc_link->ranks && twc_stats.ending != TWC_FAILED; rank++) {
        if (rank == twc_link->rank)
            work();
        share_news(false, NULL);
    }
}

static twc_packet *tell_standing(void)
{
    const twc_entry *first = twc_queue_first(&twc_sequential.queue);
    standing own = {
        twc_sequential.pool.used,        twc_sequential.not_voted, first,
        twc_sequential.has_later_events, twc_interrupted,          twc_output_is_lost()};
    twc_packet packet = {0};
    twc_packet_put(&packet, &own, sizeof own);
    if (first)
        twc_pack_message(&packet, first->message);
    return twc_tell_everyone(&packet);
}

/* Sets twc_stats.ending, alike on every rank, or returns the rank that has the earliest event. */
static uint32_t find_earliest(void)
{
    static twc_pool pool;
    twc_packet *packets = tell_standing();
    standing all = {0};
    twc_message *earliest = NULL;
    uint32_t owner = 0;
    for (uint32_t rank = 0; rank < twc_link->ranks; rank++) {
        const standing *theirs = twc_packet_get(&packets[rank], sizeof *theirs);
        all.used += theirs->used;
        all.not_voted += theirs->not_voted;
        all.has_later_events |= theirs->has_later_events || theirs->has_next;
        all.interrupted |= theirs->interrupted;
        all.failed |= theirs->failed;
        twc_message *next = theirs->has_next ? twc_unpack_message(&packets[rank], &pool, 0) : NULL;
        twc_message *later = next;
        if (next && (!earliest || twc_comes_before(next, earliest))) {
            later = earliest;
            earliest = next;
            owner = rank;
        }
        if (later)
            twc_message_free(&pool, later);
    }
    twc_free_packets(packets);
    twc_stats.ending = twc_judge_ending((twc_prospect){.next = earliest,
                                                       .has_later_events = all.has_later_events,
                                                       .all_voted = !all.not_voted,
                                                       .output_lost = all.failed,
                                                       .interrupted = all.interrupted});
    twc_muted = twc_link->rank > 0;
    twc_check_memory(all.used, twc_stats.end_time);
    twc_muted = false;
    if (earliest)
        twc_message_free(&pool, earliest);
    return owner;
}

void twc_turns_step(bool run)
{
    uint32_t owner = find_earliest();
    if (twc_stats.ending || !run)
        return;
    if (owner == twc_link->rank)
        twc_run_next_events(1);
    share_news(false, NULL);
}

/* The strings of a hindrance must last. */
static const char *keep_text(twc_packet *packet)
{
    const char *text = twc_packet_get_text(packet);
    return *text ? strdup(text) : NULL;
}

void twc_turns_settle(twc_stretch *stretch)
{
    twc_forget_copies();
    stretch->is_hindered |= !share_news(true, &stretch->hindrance);
    twc_packet packet = {0};
    twc_packet_put(&packet, stretch, sizeof *stretch);
    twc_packet_put_text(&packet, stretch->hindrance.site);
    twc_packet_put_text(&packet, stretch->hindrance.detail);
    twc_packet *packets = twc_tell_everyone(&packet);
    *stretch = (twc_stretch){.halt = stretch->halt, .gvt = stretch->gvt};
    for (uint32_t rank = 0; rank < twc_link->ranks; rank++) {
        const twc_stretch *theirs = twc_packet_get(&packets[rank], sizeof *theirs);
        stretch->committed += theirs->committed;
        stretch->pending += theirs->pending;
        bool is_fatal = theirs->hindrance.kind == TWC_SHARED_STATE;
        if (!theirs->is_hindered || (stretch->is_hindered && !is_fatal))
            continue;
        stretch->is_hindered = true;
        stretch->hindrance = (twc_hindrance){.kind = theirs->hindrance.kind};
        if (twc_is_beyond_speculation(theirs->hindrance.kind)) {
            stretch->hindrance.site = keep_text(&packets[rank]);
            stretch->hindrance.detail = keep_text(&packets[rank]);
            twc_muted = twc_link->rank > 0; /* the run fails, and rank 0 says why */
        }
    }
    twc_free_packets(packets);
}

void twc_turns_fail(void)
{
    faulting = THIS_RANK;
    share_news(false, NULL);
    twc_turns_merge_statistics();
}

void twc_turns_merge_statistics(void)
{
    twc_packet packet = {0};
    twc_packet_put(&packet, &twc_stats, sizeof twc_stats);
    twc_packet *packets = twc_tell_everyone(&packet);
    for (uint32_t rank = 1; twc_link->rank == 0 && rank < twc_link->ranks; rank++) {
        const twc_statistics *theirs = twc_packet_get(&packets[rank], sizeof *theirs);
        twc_add_counters(&twc_stats.counters, &theirs->counters);
        if (theirs->ending == TWC_FAILED)
            twc_stats.ending = TWC_FAILED;
    }
    twc_free_packets(packets);
}

void twc_turns_leave(void)
{
    fflush(NULL);
    twc_link->close();
    /* The launcher passes on the first status that is not 0, so only one rank gives any. */
    if (faulting == ANOTHER_RANK || (faulting == NOBODY && twc_link->rank > 0))
        _Exit(EXIT_SUCCESS);
}
