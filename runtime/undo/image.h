/* Where the executable keeps its constants and its thread-local variables, and where
 * AddressSanitizer keeps locals. */
#ifndef TWC_UNDO_IMAGE_H
#define TWC_UNDO_IMAGE_H

#include "undo/thread.h"

typedef struct {
    uintptr_t constants;
    size_t constants_size;
    unsigned char *main_locals; /* the main thread's block of thread-local variables */
    size_t locals_size;
    size_t context_offset; /* of twc_thread in any thread's block */
} twc_image_layout;

extern twc_image_layout twc_image;

static inline bool twc_is_constant(uintptr_t address)
{
    return address - twc_image.constants < twc_image.constants_size;
}

/* Below twc_image.locals_size if the address is in one of the calling thread's variables. */
static inline size_t twc_thread_local_offset(uintptr_t address)
{
    return address - (uintptr_t)&twc_thread + twc_image.context_offset;
}

/* For a local that AddressSanitizer has moved off the stack, its frame's place on the stack.
 * Otherwise null. */
const void *twc_real_frame_of(const volatile void *address);

#endif
