#include "kernel/chaos.h"

#include "kernel/rollback.h"

enum { ROUNDS_PER_WHIM = 6 };

uint32_t twc_roll(uint64_t *dice, uint32_t sides)
{
    *dice = *dice * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)((*dice >> 32) * sides >> 32);
}

void twc_roll_back_on_a_whim(twc_worker *worker)
{
    const twc_history *history = &worker->history;
    /* The first chance is always taken, so that the shortest run rolls back too. */
    if (!history->live || (worker->counters.rollbacks && twc_roll(&worker->dice, ROUNDS_PER_WHIM)))
        return;
    uint32_t position = history->head + twc_roll(&worker->dice, history->tail - history->head);
    while (!twc_history_at(history, position)->record)
        position = position + 1 == history->tail ? history->head : position + 1;
    twc_roll_back(worker, twc_history_at(history, position)->record, true);
}
