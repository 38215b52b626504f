#include "kernel/record.h"

#include "kernel/error.h"

#include <stdlib.h>

static void grow(twc_history *history)
{
    twc_history grown = *history;
    grown.mask = history->mask ? 2 * history->mask + 1 : 255;
    grown.slots = twc_allocate((size_t)grown.mask + 1, sizeof *grown.slots);
    for (uint32_t position = history->head; position != history->tail; position++)
        *twc_history_at(&grown, position) = *twc_history_at(history, position);
    free(history->slots);
    *history = grown;
}

void twc_history_reserve(twc_history *history, uint32_t count)
{
    while (history->tail - history->head + count > history->mask)
        grow(history);
}

void twc_history_compact(twc_history *history)
{
    uint32_t kept = history->head;
    for (uint32_t position = history->head; position != history->tail; position++) {
        twc_history_slot slot = *twc_history_at(history, position);
        if (slot.record) {
            slot.record->position = kept;
            *twc_history_at(history, kept++) = slot;
        }
    }
    history->tail = kept;
}
