#include "queue.h"

#include <stdarg.h>

void queue_add(queue *into, entry item)
{
    if (into->length == 4)
        return;
    into->items[into->length++] = item.value * item.weight;
    into->added++;
}

unsigned long queue_drain(queue *from, unsigned long *count)
{
    unsigned long sum = 0;
    while (from->length > 1) {
        sum += from->items[--from->length];
        ++*count;
    }
    return sum;
}

unsigned long queue_noise(void)
{
    return twc_uniform() < 0.5 ? twc_below(100) : 0;
}

void queue_note(queue *into, const twc_event *event)
{
    into->added += event->from;
}

void queue_add_all(queue *into, int count, ...)
{
    va_list values;
    va_start(values, count);
    while (count-- > 0)
        queue_add(into, (entry){va_arg(values, unsigned long), 1});
    va_end(values);
}

static void rotate(queue *it)
{
    unsigned long first = it->items[0];
    it->items[0] = it->items[3];
    it->items[3] = first;
    queue_touch(it);
}

void (*const queue_rotate)(queue *) = rotate;
