/* For a host whose engine is not ours: it logs every event, on one thread, and can never go back to
 * a committed state and start again. */
#ifndef TWC_UNDO_LOGGING_HOST_H
#define TWC_UNDO_LOGGING_HOST_H

#include <stddef.h>
#include <stdint.h>

typedef enum {
    TWC_COMMON_MEMORY,   /* other LPs may reach it */
    TWC_PRIVATE_MEMORY,  /* only the running LP does, so writes are just logged */
    TWC_TRANSIENT_MEMORY /* it needs no undoing */
} twc_foreign_kind;

typedef struct {
    twc_foreign_kind (*kind_of)(uintptr_t address);
    /* Stands in for TWC_SUM_USED: passes the effects of the running LP's uncommitted events, oldest
     * first and the running one last, to twc_make_held_sums. */
    void (*make_sums)(uintptr_t address, size_t size);
    /* Is given each owned block that is freed outside a handler. */
    void (*free_later)(void *block);
    /* Optional: told before each write that watched code logs, and before each free. */
    void (*trace_write)(void *address, size_t size, const char *site);
    void (*trace_free)(const void *block, size_t size);
} twc_logging_hooks;

/* Null under any other host. */
extern const twc_logging_hooks *twc_logging_host;

#endif
