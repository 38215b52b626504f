/* Thread-local variables as scratch. A sequential run has one copy of them, the main thread's, and
 * an event that writes a byte before it reads it cannot tell that it was given another. Offsets are
 * those of twc_thread_local_offset. */
#ifndef TWC_UNDO_THREAD_LOCAL_H
#define TWC_UNDO_THREAD_LOCAL_H

#include <stdbool.h>
#include <stddef.h>

void twc_thread_local_begin(void);
void twc_thread_local_write(size_t offset, size_t size);
/* How many of these bytes the event has written. */
size_t twc_thread_local_written(size_t offset, size_t size);
/* Holds a store of what the event wrote to the main thread's copy. */
void twc_thread_local_end(void);

void twc_thread_local_close(void);

#endif
