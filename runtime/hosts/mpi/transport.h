/* All that twcc needs of MPI. It lives in a plug-in that is loaded only under a launcher, so that a
 * model neither links MPI nor pays for starting it. */
#ifndef TWC_HOSTS_MPI_TRANSPORT_H
#define TWC_HOSTS_MPI_TRANSPORT_H

#include <stddef.h>
#include <stdint.h>

/* No call blocks, and packets from one rank to another keep their order. Packets are malloc's:
 * `send` takes one over, and `receive` hands one over or returns null. One thread calls at a time.
 */
typedef struct {
    uint32_t rank, ranks;
    uint32_t ranks_on_machine;
    void (*send)(uint32_t to, void *packet, size_t size);
    void *(*receive)(uint32_t *from, size_t *size);
    void (*close)(void);
} twc_transport;

#define TWC_TRANSPORT_PLUGIN "libtwcc-mpi.so"

/* The plug-in's one symbol. */
const twc_transport *twc_transport_open(void);

#endif
