/* The memory that every rank has, though at different addresses: the program and its libraries,
 * main's stack, and the blocks and streams that main had when it called twc_run. */
#ifndef TWC_HOSTS_MPI_PLACES_H
#define TWC_HOSTS_MPI_PLACES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Means the same on every rank. 0 is nowhere. */
typedef uint64_t twc_place;

/* Call before main. */
void twc_places_watch_main(void);
/* Call before MPI is loaded. Main's variables lie above `frame`. Returns a digest that is the same
 * on ranks whose main did the same. */
uint64_t twc_places_survey(const void *frame);

/* The place of bytes that lie wholly in such memory. */
twc_place twc_place_of(uintptr_t address, size_t size);
/* Null if this rank has freed it. */
void *twc_address_of(twc_place place);

#endif
