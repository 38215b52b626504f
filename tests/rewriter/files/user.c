/* A feature for features/model.h whose work is done in other files. */
#include "queue.h"

typedef struct {
    queue waiting;
    unsigned long drained, words[3];
} state;

static uint64_t step(state *s, uint64_t input)
{
    unsigned long local = 0;
    queue scratch = {{1, 2, 3, 4}, 0, 4};
    queue_add(&s->waiting, (entry){scramble(input), 3});
    queue_add_all(&s->waiting, 1, (unsigned long)input);
    queue_touch(&s->waiting);
    queue_rotate(&s->waiting);
    queue_note(&s->waiting, &(twc_event){.from = input % 5});
    uint64_t sum = queue_noise();
    sum += queue_drain(&scratch, &s->drained);
    if (input % 3 == 0)
        sum += queue_drain(&s->waiting, input & 8 ? &local : &s->drained);
    fill_bytes(s->words, (int)(s->words[0] & 127) + 1, 1 + input % 16);
    sum += (uint64_t)store_word(s->words[2] + 1, &s->words[2]);
    void (*idle)(void *) = do_nothing;
    idle(s);
    do_nothing(s);
#ifdef HANDS_OVER
    overwrite(&s->drained);
#endif
    return sum + local + s->waiting.added + s->waiting.items[0] + s->drained + s->words[1] +
           s->words[2];
}

#include "../features/model.h"
