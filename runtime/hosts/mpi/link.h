/* Packets between ranks, on three channels that share each link's order. Under --chaos a link now
 * and then holds its packets back for a seeded while. */
#ifndef TWC_HOSTS_MPI_LINK_H
#define TWC_HOSTS_MPI_LINK_H

#include "hosts/mpi/transport.h"
#include "kernel/error.h"

typedef enum { TWC_LINK_MAIL, TWC_LINK_ROUND, TWC_LINK_EXCHANGE } twc_channel;

/* Written from the start, or read from `cursor`. Every item is padded to 8 bytes. Zero is empty. */
typedef struct {
    unsigned char *bytes;
    size_t size, capacity, cursor;
} twc_packet;

extern const twc_transport *twc_link;

void twc_link_open(const twc_transport *transport);

/* Room for an item at the end, good until the next call. */
void *twc_packet_extend(twc_packet *packet, size_t size);
void twc_packet_put(twc_packet *packet, const void *item, size_t size);
void twc_packet_put_number(twc_packet *packet, uint64_t number);
void twc_packet_put_text(twc_packet *packet, const char *text); /* null is "" */
const void *twc_packet_get(twc_packet *packet, size_t size);
uint64_t twc_packet_get_number(twc_packet *packet);
const char *twc_packet_get_text(twc_packet *packet);
void twc_packet_free(twc_packet *packet);

/* Leaves the packet empty. */
void twc_link_send(uint32_t to, twc_channel channel, twc_packet *packet);
/* Sorts what has arrived into its channels. */
void twc_link_poll(void);
bool twc_link_take(uint32_t from, twc_channel channel, twc_packet *packet);
/* The same for the mail channel, from any rank. */
bool twc_link_take_mail(uint32_t *from, twc_packet *packet);

/* One empty packet per rank, to be filled for twc_exchange and then freed with twc_free_packets. */
twc_packet *twc_new_packets(void);
void twc_free_packets(twc_packet *packets);
/* Sends each rank its packet, and waits to replace it with the one from that rank. By then all that
 * the others sent earlier has arrived. */
void twc_exchange(twc_packet *packets);
/* Sends everyone the same packet, which it frees, and returns theirs. */
twc_packet *twc_tell_everyone(twc_packet *packet);

#endif
