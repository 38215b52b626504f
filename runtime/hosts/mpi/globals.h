/* Keeps the ranks' copies of foreign memory in step. Whenever nothing is speculative, each rank
 * sends the others the bytes that its handlers wrote, with pointers translated, and says which it
 * added to. A rank whose own handlers used the same bytes in the meantime has found shared state.
 */
#ifndef TWC_HOSTS_MPI_GLOBALS_H
#define TWC_HOSTS_MPI_GLOBALS_H

#include "hosts/mpi/link.h"
#include "kernel/call.h"

/* A write that is not speculative: a lone handler's, or a sum made at commit. */
void twc_note_global_write(uintptr_t address, size_t size);

/* `after_stretch` adds the speculative handlers' writes, from the shadow. */
void twc_globals_pack(twc_packet *packet, bool after_stretch);
/* Fills in `clash` and returns false if it finds shared state. */
bool twc_globals_unpack(twc_packet *packet, twc_hindrance *clash);

/* Says, once, that a handler changed memory that the other ranks cannot identify. */
void twc_warn_of_private_memory(const char *site);

#endif
