/* Sets up and takes down a thread's undo context. */
#include "undo/thread.h"

#include "undo/buffer.h"
#include "undo/escape.h"
#include "undo/held.h"
#include "undo/image.h"
#include "undo/owned.h"
#include "undo/thread_local.h"

#include <pthread.h>
#include <stdlib.h>

/* An unlimited stack is said to reach down to the next mapping, which may yet grow into it. */
#define DEEPEST_STACK ((size_t)1 << 30)
#define USUAL_STACK ((size_t)8 << 20)

__thread twc_thread_context twc_thread;

static uintptr_t find_stack_bottom(uintptr_t frame)
{
    pthread_attr_t attributes;
    if (pthread_getattr_np(pthread_self(), &attributes) != 0)
        return frame - USUAL_STACK; /* the main thread, without /proc */
    void *bottom;
    size_t size;
    pthread_attr_getstack(&attributes, &bottom, &size);
    pthread_attr_destroy(&attributes);
    return frame - (uintptr_t)bottom > DEEPEST_STACK ? frame - DEEPEST_STACK : (uintptr_t)bottom;
}

void twc_thread_open(const void *host_frame)
{
    const void *real_frame = twc_real_frame_of(host_frame);
    uintptr_t frame = (uintptr_t)(real_frame ? real_frame : host_frame);
    if (!twc_thread.stack_base)
        twc_thread.stack_base = find_stack_bottom(frame);
    twc_thread.stack_size = frame - twc_thread.stack_base;
    twc_owned_reserve();
    twc_thread.owned_base = twc_owned.base;
    twc_thread.owned_size = twc_owned.size;
}

void twc_thread_close(void)
{
    twc_held_flush();
    twc_scratch_free();
    twc_escape_close();
    twc_thread_local_close();
    free(twc_thread.log_base);
    free(twc_thread.tape_base);
    free(twc_thread.held_base);
    twc_thread = (twc_thread_context){0};
}
