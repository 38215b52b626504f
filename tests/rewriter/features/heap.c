/* Linked structures on the heap, writes hidden in macros, and the C library. */
#include <ctype.h>
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>
#include <sys/stat.h>

typedef struct item {
    TAILQ_ENTRY(item) link;
    size_t length;
    unsigned char bytes[];
} item;

typedef struct {
    TAILQ_HEAD(, item) items;
    unsigned count;
    int *numbers;
    char text[24], *copy;
    int *cursor;
    struct stat status;
} state;

static void (*const release)(void *) = free;

static int compare(const void *one, const void *other)
{
    return *(const int *)one - *(const int *)other;
}

static uint64_t rotate_items(state *s, uint64_t input)
{
    if (!s->items.tqh_last)
        TAILQ_INIT(&s->items);
    size_t length = 1 + input % 20;
    item *added = malloc(sizeof *added + length);
    if (!added)
        abort();
    added->length = length;
    memset(added->bytes, (int)input, length);
    added->bytes[length - 1]++;
    TAILQ_INSERT_TAIL(&s->items, added, link);
    if (++s->count > 4) {
        item *oldest = TAILQ_FIRST(&s->items);
        TAILQ_REMOVE(&s->items, oldest, link);
        release(oldest);
        s->count--;
    }
    uint64_t sum = 0;
    item *each;
    TAILQ_FOREACH(each, &s->items, link)
    {
        sum += each->bytes[each->length - 1]++;
    }
    return sum;
}

/* For a while the state points at a local, which is gone when the event is undone. */
static int count_through_state(state *s, int *target)
{
    s->cursor = target;
    ++*s->cursor;
    s->cursor[0] += *s->cursor;
    s->cursor = NULL;
    return *target;
}

static uint64_t step(state *s, uint64_t input)
{
    uint64_t sum = rotate_items(s, input);
    if (!s->numbers && !(s->numbers = calloc(4, sizeof *s->numbers)))
        abort();
    s->numbers[input % 4] = (int)(input >> 8 & 255);
    qsort(s->numbers, 4, sizeof *s->numbers, compare);
    int local = 1;
    sum += (uint64_t)count_through_state(s, input & 1 ? &local : s->numbers);
    char draft[24];
    snprintf(draft, sizeof draft, "n%d", s->numbers[3]);
    __builtin_memcpy(s->text, draft, strlen(draft) + 1);
    s->text[0] = (char)toupper(s->text[0]);
    free(s->copy);
    s->copy = strdup(s->text);
    errno = 0;
    s->status.st_mtime += strtol(s->copy + 1, NULL, 10) + !!isdigit(s->text[1]);
    if (input % 16 == 0)
        printf("%s\n", s->copy);
    return sum + (uint64_t)s->status.st_mtime + (uint64_t)errno;
}

#include "model.h"
