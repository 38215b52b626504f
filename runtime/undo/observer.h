/* Lets a host follow foreign memory outside speculation: one that runs LPs in several processes
 * must bring their copies of it together. */
#ifndef TWC_UNDO_OBSERVER_H
#define TWC_UNDO_OBSERVER_H

#include <stddef.h>
#include <stdint.h>

/* Each may be null. */
typedef struct {
    /* A wrapper returns a block of libc's outside any handler. */
    void (*allocated)(void *block, size_t size);
    /* A wrapper is about to give a block to libc's free or realloc. */
    void (*released)(void *block);
    /* Watched code under TWC_PERFORM is about to write these foreign bytes. */
    void (*written)(uintptr_t address, size_t size);
} twc_memory_observer;

extern twc_memory_observer twc_observer;

#endif
