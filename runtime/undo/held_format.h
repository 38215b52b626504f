/* The records that held effects consist of. Each starts with a twc_held_head and is padded with
 * zeros to a multiple of 8 bytes. Addresses are those of the process that ran the event. */
#ifndef TWC_UNDO_HELD_FORMAT_H
#define TWC_UNDO_HELD_FORMAT_H

#include "undo/thread.h"

#include <stdio.h>

/* The comments say what the target is, and what follows the head. */
typedef enum {
    TWC_HELD_OUTPUT,        /* stream; the bytes */
    TWC_HELD_WIDE_OUTPUT,   /* stream; the wchar_ts */
    TWC_HELD_FLUSH,         /* stream, null for all */
    TWC_HELD_WRITE,         /* descriptor; the bytes */
    TWC_HELD_COMMUTING_SUM, /* address, aligned; a twc_word to add to `width` bytes */
    TWC_HELD_INTEGER_SUM,   /* the same, but it must keep its place in event order */
    TWC_HELD_REAL_SUM,      /* address of a `type`; a long double if `sum` is, or else a double */
    TWC_HELD_MADE_SUM,      /* address of a sum that was made early; the bytes it replaced */
    TWC_HELD_STORE,         /* address of the main thread's thread-local bytes; their values */
    TWC_HELD_FREE,          /* address of a block of libc's */
    TWC_HELD_ACTION         /* action; its data */
} twc_held_kind;

typedef union {
    FILE *stream;
    intptr_t descriptor;
    void *address;
    void (*action)(const void *data, size_t size);
} twc_held_target;

typedef struct {
    uint64_t kind : 4;  /* a twc_held_kind */
    uint64_t width : 4; /* of an integer sum */
    uint64_t type : 4;  /* twc_numbers of a real sum */
    uint64_t sum : 4;
    uint64_t size : 48; /* of the data, without padding */
    twc_held_target target;
} twc_held_head;

static inline const void *twc_held_data(const twc_held_head *head)
{
    return head + 1;
}

static inline size_t twc_held_record_size(size_t data_size)
{
    return sizeof(twc_held_head) + (data_size + 7) / 8 * 8;
}

static inline const twc_held_head *twc_held_next(const twc_held_head *head)
{
    return (const void *)((const unsigned char *)head + twc_held_record_size(head->size));
}

/* Appends a record, or lengthens the previous one if both are output to the same place. Does
 * nothing under TWC_DROP. */
void twc_hold(twc_held_head head, const void *data, size_t size);

/* Really frees the blocks whose TWC_HELD_FREE was performed. Until then, coasting forward through a
 * committed event may still use them. */
void twc_release_freed_blocks(void);

#endif
