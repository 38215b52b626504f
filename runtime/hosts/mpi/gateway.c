/* A mail packet is its epoch and then batches: a destination, a count, and that many letters. An
 * epoch is the time between two of a rank's reports. */
#include "hosts/mpi/gateway.h"

#include "hosts/mpi/copies.h"
#include "hosts/mpi/globals.h"
#include "hosts/mpi/places.h"
#include "hosts/mpi/round.h"
#include "kernel/output.h"
#include "kernel/vector.h"
#include "undo/held.h"
#include "undo/held_format.h"

#include <unistd.h>

enum { HEADER_BYTES = offsetof(twc_message, note), EPOCHS = 4 };

static struct {
    twc_packet *outgoing; /* per rank */
    TWC_ARRAY(uint32_t) addressees;
    uint32_t *sent;            /* packets per rank, in this epoch */
    uint32_t received[EPOCHS]; /* packets per epoch; ranks are at most one apart */
    uint32_t epoch;
    uint32_t round, next_board; /* the workers' latest round that has begun here */
    bool in_round;
} gateway;

void twc_pack_message(twc_packet *packet, const twc_message *message)
{
    memcpy(twc_packet_extend(packet, HEADER_BYTES), message, HEADER_BYTES);
    twc_packet_put(packet, message->payload, message->size);
}

twc_message *twc_unpack_message(twc_packet *packet, twc_pool *pool, size_t extra)
{
    twc_message header = {0};
    memcpy(&header, twc_packet_get(packet, HEADER_BYTES), HEADER_BYTES);
    twc_message *message = twc_pool_take(pool, twc_parcel_offset(&header) + extra);
    *message = header;
    if (header.size)
        memcpy(message->payload, twc_packet_get(packet, header.size), header.size);
    return message;
}

static twc_packet *begin_batch(uint32_t destination, uint32_t count)
{
    uint32_t rank = destination / twc_partition.local_count;
    if (!gateway.outgoing)
        gateway.outgoing = twc_new_packets();
    twc_packet *packet = &gateway.outgoing[rank];
    if (!packet->size) {
        TWC_APPEND(gateway.addressees) = rank;
        twc_packet_put_number(packet, gateway.epoch);
    }
    twc_packet_put_number(packet, (uint64_t)destination << 32 | count);
    return packet;
}

static void pack_letter(twc_worker *first, twc_packet *packet, twc_letter letter)
{
    void *contents = twc_letter_contents(letter);
    twc_packet_put_number(packet, letter.contents);
    if (twc_letter_kind(letter) == TWC_MAIL_EVENT) {
        twc_pack_message(packet, contents);
    } else if (twc_letter_kind(letter) == TWC_MAIL_ANTIMESSAGE) {
        twc_message_free(&first->pool, contents);
    } else if (twc_letter_kind(letter) == TWC_MAIL_TOKEN) {
        twc_packet_put(packet, contents, sizeof(twc_token));
        twc_pool_give(&first->overhead, contents, sizeof(twc_token));
    } else {
        twc_stamp *stamp = contents;
        twc_pack_message(packet, stamp->message);
        twc_packet_put_number(packet, stamp->count);
        twc_packet_put(packet, stamp->entries, stamp->count * sizeof *stamp->entries);
        twc_message_free(&first->pool, stamp->message);
        twc_pool_give(&first->overhead, stamp, twc_stamp_bytes(stamp->count));
    }
}

static void send_mail(twc_team *team)
{
    twc_worker *first = team->workers;
    twc_note_peak(first);
    for (twc_batch *batch = twc_mailbox_take(&team->mailboxes[team->count]); batch;) {
        twc_packet *packet = begin_batch(batch->destination, batch->count);
        for (uint32_t i = 0; i < batch->count; i++)
            pack_letter(first, packet, batch->letters[i]);
        twc_batch *next = batch->next;
        twc_pool_give(&first->overhead, batch, sizeof *batch);
        batch = next;
    }
    if (!gateway.sent)
        gateway.sent = twc_allocate(twc_link->ranks, sizeof *gateway.sent);
    while (gateway.addressees.count) {
        uint32_t rank = gateway.addressees.items[--gateway.addressees.count];
        gateway.sent[rank]++;
        twc_link_send(rank, TWC_LINK_MAIL, &gateway.outgoing[rank]);
    }
}

static twc_message *unpack_parcel(twc_packet *packet, twc_pool *pool)
{
    size_t size = twc_packet_get_number(packet);
    twc_message *parcel = twc_unpack_message(packet, pool, size);
    parcel->note = size;
    unsigned char *effects = memcpy(twc_parcel_effects(parcel), twc_packet_get(packet, size), size);
    for (size_t at = 0; at < size;) {
        twc_held_head *head = (twc_held_head *)(effects + at);
        if (head->kind != TWC_HELD_WRITE && head->target.address)
            head->target.address = twc_address_of((twc_place)head->target.descriptor);
        at += twc_held_record_size(head->size);
    }
    return parcel;
}

static twc_stamp *unpack_stamp(twc_packet *packet, twc_worker *first)
{
    twc_message *message = twc_unpack_message(packet, &first->pool, 0);
    uint32_t count = (uint32_t)twc_packet_get_number(packet);
    twc_stamp *stamp = twc_pool_take(&first->overhead, twc_stamp_bytes(count));
    *stamp = (twc_stamp){message, count};
    size_t bytes = count * sizeof *stamp->entries;
    memcpy(stamp->entries, twc_packet_get(packet, bytes), bytes);
    return stamp;
}

static twc_letter unpack_letter(twc_worker *first, uint32_t from, twc_packet *packet)
{
    twc_letter letter = {0, twc_packet_get_number(packet)};
    uint64_t original = (uintptr_t)twc_letter_contents(letter);
    twc_mail_kind kind = twc_letter_kind(letter);
    void *contents = NULL;
    if (kind == TWC_MAIL_EVENT) {
        twc_message *copy = contents = twc_unpack_message(packet, &first->pool, 0);
        twc_remember_copy(from, original, copy, first->gvt.time);
        letter.time_bits = twc_time_bits(copy->time);
    } else if (kind == TWC_MAIL_ANTIMESSAGE) {
        contents = twc_find_copy(from, original);
    } else if (kind == TWC_MAIL_OUTPUT) {
        contents = unpack_parcel(packet, &first->pool);
    } else if (kind == TWC_MAIL_STAMPED) {
        contents = unpack_stamp(packet, first);
    } else {
        contents = memcpy(twc_pool_take(&first->overhead, sizeof(twc_token)),
                          twc_packet_get(packet, sizeof(twc_token)), sizeof(twc_token));
    }
    letter.contents = (uintptr_t)contents | kind;
    return letter;
}

static void deliver_mail(twc_team *team)
{
    twc_worker *first = team->workers;
    int64_t used = first->pool.used;
    twc_packet packet;
    for (uint32_t from = 0; twc_link_take_mail(&from, &packet); twc_packet_free(&packet)) {
        gateway.received[twc_packet_get_number(&packet) % EPOCHS]++;
        while (packet.cursor < packet.size) {
            uint64_t label = twc_packet_get_number(&packet);
            twc_batch *batch = twc_pool_take(&first->overhead, sizeof *batch);
            batch->count = (uint32_t)label;
            for (uint32_t i = 0; i < batch->count; i++)
                batch->letters[i] = unpack_letter(first, from, &packet);
            twc_mailbox_put(&team->mailboxes[(label >> 32) - twc_partition.first_local], batch);
        }
    }
    first->pool.used = used;
}

void twc_gateway_relay(twc_team *team)
{
    twc_report report;
    bool all_reported =
        !gateway.in_round && twc_gather_reports(team->boards, team->count, gateway.round + 1,
                                                &gateway.next_board, &report);
    send_mail(team);
    if (all_reported) {
        twc_round_begin(&report, gateway.sent);
        memset(gateway.sent, 0, twc_link->ranks * sizeof *gateway.sent);
        gateway.epoch++;
        gateway.round++;
        gateway.in_round = true;
    }
    twc_link_poll();
    deliver_mail(team);
    uint32_t expected = 0, *received = &gateway.received[(gateway.epoch - 1) % EPOCHS];
    if (gateway.in_round && twc_round_advance(&report, &expected) && *received == expected) {
        *received = 0;
        gateway.in_round = false;
        twc_publish_report(&team->boards[team->count], gateway.round, &report);
        twc_doorbell_ring(&team->doorbell);
    }
}

void twc_gateway_drain(twc_team *team)
{
    send_mail(team);
    twc_free_packets(twc_tell_everyone(&(twc_packet){0}));
    deliver_mail(team);
    gateway.round = 0;
}

/* The record's target as rank 0 will know it. Returns false if it concerns this rank alone. */
static bool translate(twc_held_head *head)
{
    if (head->kind == TWC_HELD_WRITE)
        return head->target.descriptor <= STDERR_FILENO;
    if (head->kind == TWC_HELD_STORE || head->kind == TWC_HELD_FREE)
        return false;
    twc_place place = twc_place_of((uintptr_t)head->target.address, 1);
    bool everywhere = place || !head->target.address;
    head->target.descriptor = (intptr_t)place;
    return everywhere;
}

static void pass_on(twc_pool *pool, twc_message *parcel)
{
    unsigned char *effects = twc_parcel_effects(parcel);
    size_t kept = 0;
    for (size_t at = 0, size = 0; at < parcel->note; at += size) {
        twc_held_head head = *(twc_held_head *)(effects + at);
        size = twc_held_record_size(head.size);
        if (translate(&head)) {
            memmove(effects + kept, effects + at, size);
            *(twc_held_head *)(effects + kept) = head;
            kept += size;
        } else {
            twc_output_check(twc_held_perform(effects + at, size));
        }
    }
    if (kept) {
        twc_packet *packet = begin_batch(0, 1);
        twc_packet_put_number(packet, TWC_MAIL_OUTPUT);
        twc_packet_put_number(packet, kept);
        twc_pack_message(packet, parcel);
        twc_packet_put(packet, effects, kept);
        pool->used += twc_pool_charge(twc_parcel_offset(parcel) + kept);
    }
    twc_pool_give(pool, parcel, twc_parcel_bytes(parcel));
}

static size_t sum_width(const twc_held_head *head)
{
    if (head->kind == TWC_HELD_COMMUTING_SUM || head->kind == TWC_HELD_INTEGER_SUM)
        return head->width;
    static const size_t widths[] = {
        1, 2, 4, 8, 1, 2, 4, 8, sizeof(float), sizeof(double), sizeof(long double)};
    return head->kind == TWC_HELD_REAL_SUM ? widths[head->type] : 0;
}

void twc_gateway_perform(twc_pool *pool, twc_message *parcel)
{
    if (twc_link->rank > 0) {
        pass_on(pool, parcel);
        return;
    }
    const unsigned char *effects = twc_parcel_effects(parcel);
    for (size_t at = 0; at < parcel->note;) {
        const twc_held_head *head = (const twc_held_head *)(effects + at);
        if (sum_width(head))
            twc_note_global_write((uintptr_t)head->target.address, sum_width(head));
        at += twc_held_record_size(head->size);
    }
    twc_parcel_perform(pool, parcel);
}
