/* A queue in a file of its own, and helpers that twcc never sees. */
#ifndef QUEUE_H
#define QUEUE_H

#include <stddef.h>
#include <twcc.h>

typedef struct {
    unsigned long items[4], added;
    unsigned length;
} queue;

typedef struct {
    unsigned long value, weight;
} entry;

void queue_add(queue *into, entry item);
unsigned long queue_drain(queue *from, unsigned long *count);
unsigned long queue_noise(void);
void queue_note(queue *into, const twc_event *event);
void queue_add_all(queue *into, int count, ...);
extern void (*const queue_rotate)(queue *);

static inline void queue_touch(queue *it)
{
    it->added ^= 1;
}

/* In unseen.c */
unsigned long scramble(unsigned long value);
TWC_WRITES(1, 3) void fill_bytes(void *start, int with, size_t size);
TWC_WRITES_BYTES(2, sizeof(unsigned long)) int store_word(unsigned long value, unsigned long *into);
TWC_IGNORE void do_nothing(void *anything);
void overwrite(unsigned long *word);

#endif
