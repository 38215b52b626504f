/* No state keeps a vector. The stamps of the uncommitted messages received say which event is the
 * first orphan, and the cluster's vector is rebuilt from them after a rollback. */
#include "kernel/vector.h"

#include "kernel/cancel.h"
#include "kernel/options.h"
#include "kernel/post.h"
#include "kernel/rollback.h"

#include <stdlib.h>

/* A token has reached everyone after one round, and the last orphan sent before that after two. */
enum { TOKEN_ROUNDS = 4 };

typedef TWC_ARRAY(twc_stamp *) stamp_list;

typedef struct twc_vector {
    twc_stamp *current;          /* what the cluster's state depends on, itself left out */
    uint32_t *incarnations;      /* per worker: the tokens heard from it */
    TWC_ARRAY(twc_token) tokens; /* the incarnation end table */
    stamp_list queued;           /* of messages that have not run, latest first */
    stamp_list executed;         /* of those that have, in that order */
    stamp_list blocked;          /* of those from an incarnation whose token has not come */
} twc_vector;

void twc_vector_open(twc_worker *worker)
{
    twc_vector *vector = worker->vector = twc_allocate(1, sizeof *vector);
    vector->current = twc_allocate(1, twc_stamp_bytes(twc_partition.workers));
    vector->incarnations = twc_allocate(twc_partition.workers, sizeof *vector->incarnations);
}

static void free_stamp(twc_worker *worker, twc_stamp *stamp)
{
    twc_pool_give(&worker->overhead, stamp, twc_stamp_bytes(stamp->count));
}

static void close_list(twc_worker *worker, stamp_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free_stamp(worker, list->items[i]);
    free((void *)list->items);
}

void twc_vector_close(twc_worker *worker)
{
    twc_vector *vector = worker->vector;
    close_list(worker, &vector->queued);
    close_list(worker, &vector->executed);
    close_list(worker, &vector->blocked);
    free(vector->tokens.items);
    free(vector->incarnations);
    free(vector->current);
    free(vector);
}

static twc_dependency *entry_for(twc_stamp *stamp, uint32_t worker)
{
    for (uint32_t i = 0; i < stamp->count; i++)
        if (stamp->entries[i].worker == worker)
            return &stamp->entries[i];
    return NULL;
}

static bool is_news(const twc_worker *worker, const twc_dependency *entry)
{
    return entry->worker != worker->index && entry->time >= worker->gvt.time;
}

/* Positions grow across incarnations, so the later position is the lexicographic maximum. */
static void merge(twc_worker *worker, const twc_stamp *stamp)
{
    twc_stamp *current = worker->vector->current;
    for (const twc_dependency *entry = stamp->entries; entry < stamp->entries + stamp->count;
         entry++) {
        if (!is_news(worker, entry))
            continue;
        twc_dependency *known = entry_for(current, entry->worker);
        if (!known)
            current->entries[current->count++] = *entry;
        else if ((int32_t)(entry->position - known->position) > 0)
            *known = *entry;
    }
}

static void rebuild(twc_worker *worker)
{
    twc_vector *vector = worker->vector;
    vector->current->count = 0;
    for (size_t i = 0; i < vector->executed.count; i++)
        merge(worker, vector->executed.items[i]);
}

static void enqueue_stamp(stamp_list *queued, twc_stamp *stamp)
{
    TWC_APPEND(*queued) = stamp;
    size_t place = queued->count - 1;
    for (; place && twc_comes_before(queued->items[place - 1]->message, stamp->message); place--)
        queued->items[place] = queued->items[place - 1];
    queued->items[place] = stamp;
}

/* Where the stamp of a message that is about to run stands, or null. Only parked messages can stand
 * between it and the end. */
static twc_stamp **find_stamp(const stamp_list *queued, const twc_message *message)
{
    for (size_t i = queued->count; i && !twc_comes_before(message, queued->items[i - 1]->message);
         i--)
        if (queued->items[i - 1]->message == message)
            return &queued->items[i - 1];
    return NULL;
}

static void undo_suffix(twc_worker *worker, uint32_t first)
{
    twc_vector *vector = worker->vector;
    for (uint32_t position = first; position != worker->history.tail; position++) {
        twc_record *record = twc_history_at(&worker->history, position)->record;
        if (record)
            twc_undo_from(worker, record, false);
    }
    worker->counters.rollbacks++;
    stamp_list *executed = &vector->executed;
    while (executed->count &&
           twc_status_of(executed->items[executed->count - 1]->message) != TWC_PROCESSED)
        enqueue_stamp(&vector->queued, executed->items[--executed->count]);
    rebuild(worker);
}

static bool is_orphan_by(const twc_token *token, twc_stamp *stamp)
{
    const twc_dependency *entry = entry_for(stamp, token->worker);
    return entry && entry->position - token->first < token->end - token->first;
}

/* Enters a token in the table, and cancels the orphans that it makes. None of them has run. */
static void note_token(twc_worker *worker, twc_token token)
{
    twc_vector *vector = worker->vector;
    token.round = worker->round;
    TWC_APPEND(vector->tokens) = token;
    vector->incarnations[token.worker]++;
    size_t kept = 0;
    for (size_t i = 0; i < vector->queued.count; i++) {
        twc_stamp *stamp = vector->queued.items[i];
        if (is_orphan_by(&token, stamp)) {
            TWC_APPEND(worker->doomed) = stamp->message;
            free_stamp(worker, stamp);
        } else {
            vector->queued.items[kept++] = stamp;
        }
    }
    vector->queued.count = kept;
    twc_cancel_doomed(worker);
}

void twc_vector_roll_back(twc_worker *worker, const twc_record *first)
{
    twc_token token = {worker->index, first->position, worker->history.tail, 0};
    const twc_message *earliest = first->message;
    undo_suffix(worker, token.first);
    worker->counters.stragglers++;
    worker->counters.tokens++;
    for (uint32_t other = 0; other < twc_partition.workers; other++) {
        if (other == worker->index)
            continue;
        twc_token *copy = twc_pool_take(&worker->overhead, sizeof *copy);
        *copy = token;
        twc_post(worker, other, TWC_MAIL_TOKEN, copy, earliest);
    }
    note_token(worker, token);
}

void twc_vector_heed(twc_worker *worker, twc_token *token)
{
    twc_vector *vector = worker->vector;
    for (size_t i = 0; i < vector->executed.count; i++) {
        twc_stamp *stamp = vector->executed.items[i];
        if (is_orphan_by(token, stamp)) {
            undo_suffix(worker, twc_record_of(stamp->message)->position);
            break;
        }
    }
    note_token(worker, *token);
    twc_pool_give(&worker->overhead, token, sizeof *token);

    stamp_list waiting = vector->blocked;
    vector->blocked = (stamp_list){0};
    for (size_t i = 0; i < waiting.count; i++)
        twc_vector_receive(worker, waiting.items[i]);
    free((void *)waiting.items);
}

void twc_vector_receive(twc_worker *worker, twc_stamp *stamp)
{
    twc_vector *vector = worker->vector;
    for (size_t i = 0; i < vector->tokens.count; i++) {
        if (is_orphan_by(&vector->tokens.items[i], stamp)) {
            twc_note_peak(worker);
            twc_message_free(&worker->pool, stamp->message);
            free_stamp(worker, stamp);
            return;
        }
    }
    for (uint32_t i = 0; i < stamp->count; i++) {
        if (stamp->entries[i].incarnation > vector->incarnations[stamp->entries[i].worker]) {
            TWC_APPEND(vector->blocked) = stamp;
            return;
        }
    }
    enqueue_stamp(&vector->queued, stamp);
    twc_queue_push(&worker->queue, twc_entry_of(stamp->message));
}

static bool fits_bound(twc_worker *worker, const twc_message *message)
{
    twc_vector *vector = worker->vector;
    twc_stamp **found = find_stamp(&vector->queued, message);
    twc_stamp *stamp = found ? *found : NULL;
    uint32_t entries = vector->current->count + 1; /* and the cluster's own */
    for (uint32_t i = 0; stamp && i < stamp->count; i++)
        entries += is_news(worker, &stamp->entries[i]) &&
                   !entry_for(vector->current, stamp->entries[i].worker);
    return entries <= twc_options.max_dependencies;
}

bool twc_vector_admit(twc_worker *worker, const twc_message *message)
{
    const twc_history *history = &worker->history;
    const twc_record *first = NULL;
    for (uint32_t position = history->tail; position != history->head;) {
        const twc_record *record = twc_history_at(history, --position)->record;
        if (record && !twc_comes_before(message, record->message))
            break;
        first = record ? record : first;
    }
    if (first)
        twc_vector_roll_back(worker, first);
    /* The event at GVT always runs: entries of its own time cannot be dropped until it has. */
    twc_key key = twc_key_of(message);
    return !twc_key_less(&worker->gvt, &key) || fits_bound(worker, message);
}

void twc_vector_executed(twc_worker *worker, const twc_message *message)
{
    stamp_list *queued = &worker->vector->queued;
    twc_stamp **found = find_stamp(queued, message);
    if (!found)
        return;
    merge(worker, *found);
    TWC_APPEND(worker->vector->executed) = *found;
    memmove((void *)found, (void *)(found + 1),
            (size_t)(queued->items + --queued->count - found) * sizeof *found);
}

void twc_vector_send(twc_worker *worker, const twc_record *record, twc_message **send)
{
    const twc_vector *vector = worker->vector;
    uint32_t count = vector->current->count + 1, owner = twc_owner_of((*send)->to);
    twc_stamp *stamp = twc_pool_take(&worker->overhead, twc_stamp_bytes(count));
    *stamp = (twc_stamp){*send, count};
    stamp->entries[0] = (twc_dependency){record->message->time, worker->index,
                                         vector->incarnations[worker->index], record->position};
    memcpy(stamp->entries + 1, vector->current->entries, (count - 1) * sizeof *stamp->entries);
    if (twc_is_far(owner))
        worker->pool.used += twc_pool_charge(twc_message_bytes(*send));
    twc_post(worker, owner, TWC_MAIL_STAMPED, stamp, *send);
    *send = NULL;
}

void twc_vector_floor(const twc_worker *worker, twc_key *floor)
{
    const stamp_list *blocked = &worker->vector->blocked;
    for (size_t i = 0; i < blocked->count; i++) {
        twc_key key = twc_key_of(blocked->items[i]->message);
        twc_lower_key(floor, &key);
    }
}

static void drop_settled(twc_worker *worker, stamp_list *list)
{
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        twc_stamp *stamp = list->items[i];
        /* The sender's own entry is the latest. */
        if (stamp->entries[0].time < worker->gvt.time || twc_is_below(stamp->message, &worker->gvt))
            free_stamp(worker, stamp);
        else
            list->items[kept++] = stamp;
    }
    list->count = kept;
}

void twc_vector_forget(twc_worker *worker)
{
    twc_vector *vector = worker->vector;
    drop_settled(worker, &vector->queued);
    drop_settled(worker, &vector->executed);
    rebuild(worker);
    size_t kept = 0;
    for (size_t i = 0; i < vector->tokens.count; i++)
        if (worker->round - vector->tokens.items[i].round < TOKEN_ROUNDS || vector->blocked.count)
            vector->tokens.items[kept++] = vector->tokens.items[i];
    vector->tokens.count = kept;
}
