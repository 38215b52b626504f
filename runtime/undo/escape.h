/* Notices a pointer to owned memory that a handler leaves in foreign memory, where other LPs can
 * find it. Writes are announced before they happen, so the bytes are read when the handler ends. */
#ifndef TWC_UNDO_ESCAPE_H
#define TWC_UNDO_ESCAPE_H

#include <stddef.h>
#include <stdint.h>

void twc_escape_begin(void);
void twc_escape_note_write(uintptr_t address, size_t size, const char *site);
/* Looks now at what was written to a block that libc is about to free or move. */
void twc_escape_release(const void *block, size_t size);
/* May meet TWC_POINTER_ESCAPE. */
void twc_escape_end(void);

void twc_escape_close(void);

#endif
