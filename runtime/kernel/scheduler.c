#include "kernel/scheduler.h"

#include "kernel/execute.h"
#include "kernel/options.h"

enum { AGENDA_SIZE = 32 };

/* Keeps the agenda sorted, and everything on it earlier than everything in the queue. */
static void fill_agenda(twc_worker *worker, size_t least)
{
    twc_entries *agenda = &worker->agenda;
    const twc_entry *first = NULL;
    while ((first = twc_queue_first(&worker->queue)) && first->message->time < twc_model.end) {
        if (agenda->count >= least &&
            (!agenda->count || !twc_entry_before(first, &agenda->items[agenda->count - 1])))
            return;
        twc_entry entry = *first;
        twc_queue_pop(&worker->queue, first);
        TWC_APPEND(*agenda) = entry;
        size_t place = agenda->count - 1;
        for (; place && twc_entry_before(&entry, &agenda->items[place - 1]); place--)
            agenda->items[place] = agenda->items[place - 1];
        agenda->items[place] = entry;
    }
}

/* Lower goes first. An LP's events all rank alike, so its earliest is chosen. */
static double rank_of(const twc_worker *worker, const twc_message *message)
{
    if (twc_options.scheduler == TWC_SVT)
        return twc_lp_of(message)->clock;
    return (uint32_t)(message->to - worker->last_turn - 1);
}

static twc_message *take_next(twc_worker *worker, bool earliest)
{
    twc_entries *agenda = &worker->agenda;
    size_t best = 0;
    for (size_t i = 1; i < agenda->count && !earliest; i++)
        if (rank_of(worker, agenda->items[i].message) <
            rank_of(worker, agenda->items[best].message))
            best = i;
    twc_message *message = agenda->items[best].message;
    memmove(&agenda->items[best], &agenda->items[best + 1],
            (--agenda->count - best) * sizeof *agenda->items);
    if (!earliest)
        worker->last_turn = message->to;
    return message;
}

void twc_run_batch(twc_worker *worker, uint32_t limit)
{
    if (twc_options.scheduler == TWC_STF || worker->vector) {
        twc_run_earliest(worker, limit);
        return;
    }
    twc_history_reserve(&worker->history, limit);
    /* A batch starts with the earliest event, so that GVT advances however short batches are. */
    for (uint32_t done = 0; done < limit; done++) {
        size_t wanted = limit - done < AGENDA_SIZE ? limit - done : AGENDA_SIZE;
        fill_agenda(worker, worker->agenda.count ? 0 : wanted);
        if (!worker->agenda.count || !twc_handle(worker, take_next(worker, done == 0)))
            break;
    }
    twc_clear_agenda(worker);
}

void twc_clear_agenda(twc_worker *worker)
{
    while (worker->agenda.count)
        twc_queue_push(&worker->queue, worker->agenda.items[--worker->agenda.count]);
}
