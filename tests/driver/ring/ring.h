/* A small model in two files, for testing builds: tokens go round a ring and are tallied. */
#ifndef RING_H
#define RING_H

typedef struct {
    unsigned long visits, digest;
} tally;

void record_visit(tally *counts, unsigned long sender);

#endif
