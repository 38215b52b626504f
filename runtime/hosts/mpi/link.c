#include "hosts/mpi/link.h"

#include "kernel/chaos.h"
#include "kernel/options.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MAX_DELAY_POLLS = 24, PACKETS_PER_DELAY = 4, POLLS_BEFORE_SLEEP = 200 };

/* A packet ends with its channel. */
typedef struct arrival {
    twc_packet packet;
    uint32_t from;
    struct arrival *next;
} arrival;

typedef struct {
    arrival *oldest, *newest;
} arrivals;

typedef struct {
    arrivals held, round, exchange;
    uint32_t polls_to_hold;
} peer;

const twc_transport *twc_link;

static peer *peers;
static arrivals mail;
static uint64_t dice;

void twc_link_open(const twc_transport *transport)
{
    twc_link = transport;
    peers = twc_allocate(transport->ranks, sizeof *peers);
    dice = twc_options.chaos_seed * transport->ranks + transport->rank;
}

static size_t padded(size_t size)
{
    return (size + 7) & ~(size_t)7;
}

void *twc_packet_extend(twc_packet *packet, size_t size)
{
    enum { USUAL_BYTES = 2048 };
    size_t start = packet->size;
    packet->size += padded(size);
    if (packet->size > packet->capacity || !packet->bytes)
        packet->bytes =
            twc_reserve(packet->bytes, &packet->capacity, packet->size + USUAL_BYTES, 1);
    return packet->bytes + start;
}

void twc_packet_put(twc_packet *packet, const void *item, size_t size)
{
    if (size)
        memcpy(twc_packet_extend(packet, size), item, size);
}

void twc_packet_put_number(twc_packet *packet, uint64_t number)
{
    *(uint64_t *)twc_packet_extend(packet, sizeof number) = number;
}

void twc_packet_put_text(twc_packet *packet, const char *text)
{
    text = text ? text : "";
    twc_packet_put(packet, text, strlen(text) + 1);
}

const void *twc_packet_get(twc_packet *packet, size_t size)
{
    packet->cursor += padded(size);
    return packet->bytes + packet->cursor - padded(size);
}

uint64_t twc_packet_get_number(twc_packet *packet)
{
    return *(const uint64_t *)twc_packet_get(packet, sizeof(uint64_t));
}

const char *twc_packet_get_text(twc_packet *packet)
{
    return twc_packet_get(packet, strlen((const char *)packet->bytes + packet->cursor) + 1);
}

void twc_packet_free(twc_packet *packet)
{
    free(packet->bytes);
    *packet = (twc_packet){0};
}

void twc_link_send(uint32_t to, twc_channel channel, twc_packet *packet)
{
    twc_packet_put_number(packet, channel);
    twc_link->send(to, packet->bytes, packet->size);
    *packet = (twc_packet){0};
}

static void add(arrivals *list, arrival *item)
{
    item->next = NULL;
    *(list->oldest ? &list->newest->next : &list->oldest) = item;
    list->newest = item;
}

static arrival *remove_oldest(arrivals *list)
{
    arrival *item = list->oldest;
    if (item)
        list->oldest = item->next;
    return item;
}

static void sort_into_channel(arrival *item)
{
    item->packet.size -= sizeof(uint64_t);
    uint64_t channel = *(const uint64_t *)(item->packet.bytes + item->packet.size);
    peer *sender = &peers[item->from];
    add(channel == TWC_LINK_MAIL    ? &mail
        : channel == TWC_LINK_ROUND ? &sender->round
                                    : &sender->exchange,
        item);
}

static void release_held(peer *sender)
{
    sender->polls_to_hold -= sender->polls_to_hold > 0;
    while (sender->held.oldest && !sender->polls_to_hold) {
        sort_into_channel(remove_oldest(&sender->held));
        if (!twc_roll(&dice, PACKETS_PER_DELAY))
            sender->polls_to_hold = twc_roll(&dice, MAX_DELAY_POLLS);
    }
}

void twc_link_poll(void)
{
    arrival found = {0};
    while ((found.packet.bytes = twc_link->receive(&found.from, &found.packet.size))) {
        arrival *item = malloc(sizeof *item);
        if (!item)
            twc_die(TWC_EXIT_FAILURE, "out of memory");
        *item = found;
        if (twc_options.chaos)
            add(&peers[item->from].held, item);
        else
            sort_into_channel(item);
    }
    for (uint32_t rank = 0; twc_options.chaos && rank < twc_link->ranks; rank++)
        release_held(&peers[rank]);
}

static bool take_from(arrivals *list, uint32_t *from, twc_packet *packet)
{
    arrival *item = remove_oldest(list);
    if (!item)
        return false;
    *from = item->from;
    *packet = item->packet;
    free(item);
    return true;
}

bool twc_link_take(uint32_t from, twc_channel channel, twc_packet *packet)
{
    return take_from(channel == TWC_LINK_ROUND ? &peers[from].round : &peers[from].exchange, &from,
                     packet);
}

bool twc_link_take_mail(uint32_t *from, twc_packet *packet)
{
    return take_from(&mail, from, packet);
}

twc_packet *twc_new_packets(void)
{
    return twc_allocate(twc_link->ranks, sizeof(twc_packet));
}

void twc_free_packets(twc_packet *packets)
{
    for (uint32_t rank = 0; rank < twc_link->ranks; rank++)
        twc_packet_free(&packets[rank]);
    free(packets);
}

void twc_exchange(twc_packet *packets)
{
    for (uint32_t rank = 0; rank < twc_link->ranks; rank++)
        if (rank != twc_link->rank)
            twc_link_send(rank, TWC_LINK_EXCHANGE, &packets[rank]);
    unsigned polls = 0;
    for (uint32_t rank = 0; rank < twc_link->ranks; rank++) {
        while (rank != twc_link->rank && !twc_link_take(rank, TWC_LINK_EXCHANGE, &packets[rank])) {
            twc_link_poll();
            if (++polls > POLLS_BEFORE_SLEEP)
                nanosleep(&(struct timespec){.tv_nsec = 20000}, NULL);
        }
    }
}

twc_packet *twc_tell_everyone(twc_packet *packet)
{
    twc_packet *packets = twc_new_packets();
    for (uint32_t rank = 0; rank < twc_link->ranks; rank++)
        twc_packet_put(&packets[rank], packet->bytes, packet->size);
    twc_packet_free(packet);
    twc_exchange(packets);
    return packets;
}
