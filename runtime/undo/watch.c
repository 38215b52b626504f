/* Sorts each access by the kind of memory it touches, and turns the shadow's conflicts into
 * obstacles. */
#include "undo/watch.h"

#include "undo/demotion.h"
#include "undo/detached.h"
#include "undo/escape.h"
#include "undo/extent.h"
#include "undo/held_format.h"
#include "undo/image.h"
#include "undo/logging_host.h"
#include "undo/observer.h"
#include "undo/obstacle.h"
#include "undo/shadow.h"
#include "undo/site.h"
#include "undo/thread_local.h"

#include <errno.h>

typedef enum {
    TRANSIENT, /* the handler's stack, and errno */
    OWNED,
    CONSTANT,
    EVENT,
    PAYLOAD,
    THREAD_LOCAL,
    GLOBAL /* any other foreign memory */
} memory_kind;

typedef struct {
    uintptr_t start;
    size_t size;
} span;

bool twc_watch_shadows_owned;
const twc_logging_hooks *twc_logging_host;
twc_memory_observer twc_observer;

static __thread struct {
    span state, event, payload;
} running;

static bool is_within(span outer, uintptr_t address)
{
    return address - outer.start < outer.size;
}

/* These tests are slow, and wait until the shadow has no mark for the address. */
static inline twc_foreign_kind look_closer(const volatile void *address)
{
    twc_foreign_kind kind =
        twc_logging_host ? twc_logging_host->kind_of((uintptr_t)address) : TWC_COMMON_MEMORY;
    if (kind == TWC_COMMON_MEMORY &&
        (address == &errno || twc_is_on_stack(twc_real_frame_of(address))))
        return TWC_TRANSIENT_MEMORY;
    return kind;
}

static inline void log_write(const volatile void *address, size_t size, const char *site)
{
    if (TWC_UNLIKELY(twc_logging_host && twc_logging_host->trace_write))
        twc_logging_host->trace_write((void *)address, size, site);
    twc_log(address, size);
}

static inline memory_kind kind_of(const volatile void *pointer)
{
    uintptr_t address = (uintptr_t)pointer;
    if (twc_is_owned(pointer))
        return twc_watch_shadows_owned && twc_is_detached(pointer) ? GLOBAL : OWNED;
    if (twc_is_on_stack(pointer))
        return TRANSIENT;
    if (is_within(running.payload, address))
        return PAYLOAD;
    if (is_within(running.event, address))
        return EVENT;
    if (twc_is_constant(address))
        return CONSTANT;
    return twc_thread_local_offset(address) < twc_image.locals_size ? THREAD_LOCAL : GLOBAL;
}

static const char *describe(twc_mark mark)
{
    static const char *const phrase[TWC_HISTORY_COUNT] = {
        [TWC_READ_BY_ONE] = "another LP reads it",
        [TWC_READ_BY_MANY] = "other LPs read it",
        [TWC_SUMMED_BY_ONE] = "another LP adds to it",
        [TWC_SUMMED_BY_MANY] = "other LPs add to it",
        [TWC_ADDED_BY_ONE] = "another LP adds to it",
        [TWC_WRITTEN_BY_ONE] = "another LP writes it",
    };
    return twc_phrase_at(phrase[mark.history], mark.site);
}

/* Whether the conflict comes only from a wrong guess at which sums to hold, now corrected. */
static bool learn_from(twc_conflict conflict, twc_use use, const char *site)
{
    twc_mark mark = conflict.mark;
    if (mark.history == TWC_READ_BY_MANY || mark.history == TWC_SUMMED_BY_MANY)
        return false;
    if (mark.lp == twc_thread.lp->id)
        return twc_learn_role(use == TWC_HELD_SUM ? site : mark.site, conflict.address, TWC_SLOT);
    return mark.history == TWC_ADDED_BY_ONE && (use == TWC_HELD_SUM || use == TWC_DIRECT_SUM) &&
           twc_learn_role(mark.site, conflict.address, TWC_ACCUMULATOR);
}

static bool has_own_held_sums(twc_mark mark)
{
    return mark.history == TWC_SUMMED_BY_ONE && mark.lp == twc_thread.lp->id;
}

/* A host that cannot start again makes the LP's held sums instead, after which the bytes are the
 * LP's own. */
static void adopt(uintptr_t start, uintptr_t end, const char *site)
{
    size_t size = 1;
    while (start + size < end && has_own_held_sums(twc_shadow_mark_at(start + size)))
        size++;
    twc_logging_host->make_sums(start, size);
    twc_conflict none;
    twc_shadow_claim(start, size, TWC_ADOPTION, site, &none);
}

/* Returns whether the bytes are now marked for the use. */
static bool claim(uintptr_t address, size_t size, twc_use use, const char *site)
{
    twc_limit_speculation(size, "uses too much memory outside the LP at once");
    twc_conflict conflict;
    while (!twc_shadow_claim(address, size, use, site, &conflict)) {
        if (twc_logging_host && has_own_held_sums(conflict.mark)) {
            adopt(conflict.address, address + size, site);
            continue;
        }
        if (twc_logging_host && use == TWC_HELD_SUM)
            claim(address, size, TWC_DIRECT_SUM, site);
        else if (!twc_logging_host && learn_from(conflict, use, site))
            twc_meet_obstacle(TWC_SUM_USED, site,
                              twc_phrase_at("it is also added to", conflict.mark.site));
        else
            twc_meet_obstacle(TWC_SHARED_STATE, site, describe(conflict.mark));
        return false;
    }
    return true;
}

/* No checkpoint of the writer covers another LP's memory, and that LP's checkpoints would undo the
 * write. */
static void claim_owned_for_writing(uintptr_t address, size_t size, const char *site)
{
    if (!twc_is_speculating() || twc_shadow_allows(address, size, TWC_WRITE))
        return;
    if (twc_logging_host || is_within(running.state, address) ||
        twc_heap_contains(twc_thread.lp->heap, address, size))
        claim(address, size, TWC_WRITE, site);
    else if (twc_request_detaching(address))
        twc_meet_obstacle(TWC_SUM_USED, site, "it is in memory that another LP allocated");
    else
        twc_meet_obstacle(TWC_SHARED_STATE, site, "it belongs to another LP's state or heap");
}

static inline twc_foreign_kind use_global(const volatile void *address, size_t size, twc_use use,
                                          const char *site)
{
    if (twc_shadow_allows((uintptr_t)address, size, use))
        return TWC_COMMON_MEMORY;
    twc_foreign_kind kind = look_closer(address);
    if (kind == TWC_COMMON_MEMORY)
        claim((uintptr_t)address, size, use, site);
    return kind;
}

static void read_thread_local(uintptr_t address, size_t size, const char *site)
{
    if (twc_thread_local_written(twc_thread_local_offset(address), size) < size)
        twc_meet_obstacle(TWC_SHARED_STATE, site,
                          "it is thread-local, and the event reads it before it writes it");
}

void twc_watch_read(const volatile void *address, twc_size size, const char *site)
{
    memory_kind kind = kind_of(address);
    if (kind == GLOBAL || (kind == OWNED && twc_watch_shadows_owned)) {
        if (twc_is_speculating())
            use_global(address, size, TWC_READ, site);
    } else if (kind == THREAD_LOCAL && twc_is_speculating()) {
        read_thread_local((uintptr_t)address, size, site);
    }
}

bool twc_watch_minds_reading(const volatile void *address)
{
    memory_kind kind = kind_of(address);
    return kind == GLOBAL || kind == THREAD_LOCAL || (kind == OWNED && twc_watch_shadows_owned);
}

static void write_global(const volatile void *address, size_t size, const char *site)
{
    bool is_undoable = twc_thread.effects != TWC_PERFORM;
    if ((is_undoable ? use_global(address, size, TWC_WRITE, site) : look_closer(address)) ==
        TWC_TRANSIENT_MEMORY)
        return;
    if (is_undoable)
        log_write(address, size, site);
    else if (twc_observer.written)
        twc_observer.written((uintptr_t)address, size);
    if (!twc_watch_shadows_owned && twc_thread.effects != TWC_DROP)
        twc_escape_note_write((uintptr_t)address, size, site);
}

static void write_foreign(memory_kind kind, const volatile void *address, size_t size,
                          const char *site)
{
    if (kind == GLOBAL) {
        write_global(address, size, site);
    } else if (!twc_is_speculating()) {
        return;
    } else if (kind == THREAD_LOCAL) {
        twc_thread_local_write(twc_thread_local_offset((uintptr_t)address), size);
    } else if (kind == PAYLOAD) {
        twc_meet_obstacle(TWC_PAYLOAD_WRITE, site, "writes to the incoming payload");
        twc_log(address, size);
    } else if (kind == EVENT) {
        /* The host makes the event afresh for each run, so there is nothing to restore. */
        twc_meet_obstacle(TWC_PAYLOAD_WRITE, site, "writes to the incoming event");
    }
}

void twc_watch_write(const volatile void *address, twc_size size, const char *site)
{
    memory_kind kind = kind_of(address);
    if (kind == OWNED) {
        if (twc_watch_shadows_owned)
            claim_owned_for_writing((uintptr_t)address, size, site);
        if (twc_thread.logs_owned)
            log_write(address, size, site);
    } else if (kind != TRANSIENT && twc_thread.lp && size > 0) {
        write_foreign(kind, address, size, site);
    }
}

void twc_watch_release(const void *block, size_t size)
{
    if (twc_logging_host && twc_logging_host->trace_free)
        twc_logging_host->trace_free(block, size);
    if (kind_of(block) != OWNED)
        use_global(block, size, TWC_WRITE, twc_thread.site);
    else if (twc_watch_shadows_owned)
        claim_owned_for_writing((uintptr_t)block, size, twc_thread.site);
}

/* Once a byte has a mark, the mark decides, and no later mark decides otherwise. Coasting forward
 * therefore holds just the sums that the first execution held. */
static bool should_hold(uintptr_t address, const char *site)
{
    twc_history history = twc_shadow_mark_at(address).history;
    if (history == TWC_UNTOUCHED)
        return twc_guess_role(site, address) == TWC_ACCUMULATOR;
    return history == TWC_SUMMED_BY_ONE || history == TWC_SUMMED_BY_MANY;
}

/* A bad pointer must fault in the event, and not at its commit. Adding nothing, atomically, cannot
 * disturb a sum that another thread is committing. */
__attribute__((no_sanitize("thread"), noinline)) static void probe(volatile void *target)
{
    (void)__atomic_fetch_add((volatile char *)target, 0, __ATOMIC_RELAXED);
}

/* Returns whether the sum is to be held. */
static bool claim_for_sum(volatile void *target, size_t size, const char *site)
{
    uintptr_t address = (uintptr_t)target;
    if (!should_hold(address, site)) {
        claim(address, size, TWC_DIRECT_SUM, site);
        return false;
    }
    probe(target);
    return claim(address, size, TWC_HELD_SUM, site);
}

static void *sum_into_global(volatile void *target, size_t size, const char *site)
{
    if (twc_shadow_allows((uintptr_t)target, size, TWC_HELD_SUM))
        return (void *)target;
    if (!twc_shadow_allows((uintptr_t)target, size, TWC_DIRECT_SUM)) {
        twc_foreign_kind kind = look_closer(target);
        if (kind == TWC_TRANSIENT_MEMORY)
            return NULL;
        if (kind == TWC_COMMON_MEMORY && claim_for_sum(target, size, site))
            return (void *)target;
    }
    log_write(target, size, site);
    return NULL;
}

void *twc_watch_sum(volatile void *target, size_t size, const char *site)
{
    memory_kind kind = kind_of(target);
    /* With no checkpoints in the way, an accumulator may lie in a heap that all can reach. */
    if (kind == OWNED && twc_watch_shadows_owned && twc_logging_host &&
        !is_within(running.state, (uintptr_t)target))
        kind = GLOBAL;
    if (kind == GLOBAL && twc_is_speculating())
        return sum_into_global(target, size, site);
    if (kind == THREAD_LOCAL && twc_is_speculating()) {
        size_t offset = twc_thread_local_offset((uintptr_t)target);
        if (twc_thread_local_written(offset, size) == 0)
            return twc_image.main_locals + offset;
        read_thread_local((uintptr_t)target, size, site);
    }
    twc_watch_write(target, size, site);
    return NULL;
}

void twc_foreign_write(const volatile void *address, twc_size size)
{
    twc_foreign_kind kind = look_closer(address);
    if (size == 0 || kind == TWC_TRANSIENT_MEMORY)
        return;
    if (kind == TWC_COMMON_MEMORY)
        twc_meet_obstacle(TWC_FOREIGN_ACCESS, NULL, "writes memory outside the LP");
    if (twc_is_speculating())
        twc_log(address, size);
}

void twc_thread_local_read(void)
{
    twc_meet_obstacle(TWC_FOREIGN_ACCESS, NULL, "uses a thread-local variable");
}

void twc_watch_reset(bool shadow_owned)
{
    twc_shadow_clear();
    twc_demotion_restart();
    twc_detach_requested();
    twc_release_freed_blocks();
    twc_watch_shadows_owned = shadow_owned;
}

void twc_watch_begin(const void *state, size_t state_size, const void *event, size_t event_size,
                     const void *payload, size_t payload_size)
{
    running.state = (span){(uintptr_t)state, state_size};
    running.event = (span){(uintptr_t)event, event_size};
    running.payload = (span){(uintptr_t)payload, payload_size};
    twc_thread.site = NULL;
    twc_thread_local_begin();
    twc_escape_begin();
}

void twc_watch_end(void)
{
    twc_thread_local_end();
    twc_escape_end();
}
