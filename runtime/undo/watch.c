/* Sorts each access by the kind of memory it touches, and turns the shadow's conflicts into
 * obstacles. */
#include "undo/watch.h"

#include "undo/demotion.h"
#include "undo/escape.h"
#include "undo/extent.h"
#include "undo/held_format.h"
#include "undo/image.h"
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

static __thread struct {
    span state, event, payload;
} running;

static bool is_within(span outer, uintptr_t address)
{
    return address - outer.start < outer.size;
}

static bool is_transient_off_the_stack(const volatile void *address)
{
    return address == &errno || twc_is_on_stack(twc_real_frame_of(address));
}

/* GLOBAL may yet turn out to be transient. That test is slow, and waits until the shadow has no
 * mark for the address. */
static inline memory_kind kind_of(const volatile void *pointer)
{
    uintptr_t address = (uintptr_t)pointer;
    if (twc_is_owned(pointer))
        return OWNED;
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

/* Returns false if it met an obstacle. */
static bool claim(uintptr_t address, size_t size, twc_use use, const char *site)
{
    twc_conflict conflict;
    twc_limit_speculation(size, "uses too much memory outside the LP at once");
    if (twc_shadow_claim(address, size, use, site, &conflict))
        return true;
    if (learn_from(conflict, use, site))
        twc_meet_obstacle(TWC_SUM_USED, site,
                          twc_phrase_at("it is also added to", conflict.mark.site));
    else
        twc_meet_obstacle(TWC_SHARED_STATE, site, describe(conflict.mark));
    return false;
}

/* No checkpoint of the writer covers another LP's memory, and that LP's checkpoints would undo the
 * write. */
static void claim_owned_for_writing(uintptr_t address, size_t size, const char *site)
{
    if (!twc_is_speculating() || twc_shadow_allows(address, size, TWC_WRITE))
        return;
    if (is_within(running.state, address) || twc_heap_contains(twc_thread.lp->heap, address, size))
        claim(address, size, TWC_WRITE, site);
    else
        twc_meet_obstacle(TWC_SHARED_STATE, site, "it belongs to another LP's state or heap");
}

/* Returns false for memory that turns out to be transient. */
static inline bool use_global(const volatile void *address, size_t size, twc_use use,
                              const char *site)
{
    if (twc_shadow_allows((uintptr_t)address, size, use))
        return true;
    if (is_transient_off_the_stack(address))
        return false;
    claim((uintptr_t)address, size, use, site);
    return true;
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
    if (twc_thread.effects == TWC_PERFORM) {
        if (is_transient_off_the_stack(address))
            return;
    } else {
        if (!use_global(address, size, TWC_WRITE, site))
            return;
        twc_log(address, size);
    }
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
            twc_log(address, size);
    } else if (kind != TRANSIENT && twc_thread.lp && size > 0) {
        write_foreign(kind, address, size, site);
    }
}

void twc_watch_release(const void *block, size_t size)
{
    if (!twc_is_owned(block))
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

static void *sum_into_global(volatile void *target, size_t size, const char *site)
{
    uintptr_t address = (uintptr_t)target;
    if (twc_shadow_allows(address, size, TWC_HELD_SUM))
        return (void *)target;
    if (!twc_shadow_allows(address, size, TWC_DIRECT_SUM)) {
        if (is_transient_off_the_stack(target))
            return NULL;
        if (!should_hold(address, site)) {
            claim(address, size, TWC_DIRECT_SUM, site);
        } else {
            probe(target);
            if (claim(address, size, TWC_HELD_SUM, site))
                return (void *)target;
        }
    }
    twc_log(target, size);
    return NULL;
}

void *twc_watch_sum(volatile void *target, size_t size, const char *site)
{
    memory_kind kind = kind_of(target);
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
    if (size == 0 || is_transient_off_the_stack(address))
        return;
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
