/* The library functions that a handler may call through a pointer. Each is its own clone. */
#ifndef TWC_UNDO_LIBC_TABLE_H
#define TWC_UNDO_LIBC_TABLE_H

#include "undo/thread.h"

/* A function that this program does not have is null. */
const twc_clones *twc_library_clones(size_t *count);

#endif
