/* Carries mail and GVT rounds between this rank's workers and the other ranks.
 *
 * A round's result is posted here only when every packet that any rank sent before reporting has
 * been delivered, so the workers' own reasoning about mail in transit holds across ranks. That is
 * the flow control too: no worker runs more than its window past GVT, and GVT waits for the slowest
 * reader.
 *
 * The sender of a message pays, under --memory, for its copy on the other rank. */
#ifndef TWC_HOSTS_MPI_GATEWAY_H
#define TWC_HOSTS_MPI_GATEWAY_H

#include "hosts/mpi/link.h"
#include "kernel/worker.h"

/* These three are the twc_cluster_host's. */
void twc_gateway_relay(twc_team *team);
void twc_gateway_perform(twc_pool *pool, twc_message *parcel);
void twc_gateway_drain(twc_team *team);

void twc_pack_message(twc_packet *packet, const twc_message *message);
/* Leaves room for `extra` bytes after the payload, 8-aligned. */
twc_message *twc_unpack_message(twc_packet *packet, twc_pool *pool, size_t extra);

#endif
