/* --twc-audit: after each event, runs the model's own reverse handler, and names the first thing
 * that it leaves changed. Both handlers run watched, so each write is known with its site. Then the
 * log undoes the reverse handler, and the run goes on from the right state whatever it did.
 *
 * The message is not compared, since models save values there, nor is a block that is freed. */
#include "hosts/ross/glue.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    unsigned char *address;
    size_t size; /* 0 once it has been freed */
    const char *site;
    size_t values; /* offset of the bytes before the write, followed by those at the end */
} traced_write;

static twc_deque writes, values;
static bool is_tracing;
static size_t faults;

static traced_write *first_write(void)
{
    return (traced_write *)writes.oldest;
}

static traced_write *end_of_writes(void)
{
    return (traced_write *)writes.top;
}

static unsigned char *value_before(const traced_write *write)
{
    return values.oldest + write->values;
}

static unsigned char *value_at_end(const traced_write *write)
{
    return value_before(write) + write->size;
}

void twc_audit_write(void *address, size_t size, const char *site)
{
    if (!is_tracing)
        return;
    traced_write write = {address, size, site ? site : "a library call", twc_deque_size(&values)};
    memcpy(twc_deque_push(&values, 2 * size), address, size);
    *(traced_write *)twc_deque_push(&writes, sizeof write) = write;
}

void twc_audit_free(const void *block, size_t size)
{
    for (traced_write *write = first_write(); write != end_of_writes(); write++)
        if ((uintptr_t)write->address - (uintptr_t)block < size)
            write->size = 0;
}

static int64_t as_integer(const void *bytes, size_t size)
{
    uint64_t word = 0;
    memcpy(&word, bytes, size);
    unsigned unused_bits = 64 - 8 * (unsigned)size;
    return (int64_t)(word << unused_bits) >> unused_bits;
}

/* The type is unknown, but a word this far from zero is more likely a double than a count. */
static void print_value(const void *bytes, size_t size)
{
    int64_t integer = as_integer(bytes, size);
    double real;
    memcpy(&real, &integer, sizeof real);
    if (integer > (int64_t)1 << 52 || integer < -((int64_t)1 << 52))
        fprintf(stderr, "%.17g", real);
    else
        fprintf(stderr, "%" PRId64, integer);
}

static bool is_stream(const traced_write *write, const twc_glued_lp *lp)
{
    const twc_ross_engine *engine = &twc_glue.engine;
    return (uintptr_t)write->address - (uintptr_t)lp->stream <
           engine->streams_per_lp * engine->stream_size;
}

/* Memory holds the values from before the event. A stream starts with its count of draws. */
static void describe_difference(const traced_write *write, const twc_glued_lp *lp)
{
    if (is_stream(write, lp)) {
        int64_t draws = as_integer(value_at_end(write), 8) - as_integer(write->address, 8);
        if (draws)
            fprintf(stderr, ": it takes back %" PRId64 " too %s random numbers", imaxabs(draws),
                    draws > 0 ? "few" : "many");
        else
            fputs(": the stream's seed or its saved normal variate has changed", stderr);
    } else if (write->size <= sizeof(int64_t)) {
        fputs(": it was ", stderr);
        print_value(write->address, write->size);
        fputs(" and is left at ", stderr);
        print_value(value_at_end(write), write->size);
    } else {
        size_t offset = 0;
        while (write->address[offset] == value_at_end(write)[offset])
            offset++;
        fprintf(stderr, ": byte %zu of %zu differs", offset, write->size);
    }
}

static const traced_write *last_write_over(const traced_write *write, const traced_write *from)
{
    for (const traced_write *other = end_of_writes(); other != from;) {
        other--;
        if (other->address < write->address + write->size &&
            write->address < other->address + other->size)
            return other;
    }
    return NULL;
}

static void report(const traced_write *write, const traced_write *reverse, const twc_glued_lp *lp)
{
    faults++;
    if (!twc_is_new_site(write->site))
        return;
    fprintf(stderr, "twcc: audit: %s %s", write->site,
            write < reverse ? "is not restored by the reverse handler"
                            : "is changed by the reverse handler alone");
    describe_difference(write, lp);
    fprintf(stderr, " (LP %" PRIu64 ", time %g)\n", lp->fields.gid, twc_glue.engine.now());
    const traced_write *last = last_write_over(write, reverse);
    if (last && last != write)
        fprintf(stderr, "    the reverse handler last writes it at %s\n", last->site);
}

/* Puts the old values back for a moment, since a byte may have been written many times. */
static void compare(size_t forward_writes, const twc_glued_lp *lp)
{
    const traced_write *write;
    for (write = first_write(); write != end_of_writes(); write++)
        memcpy(value_at_end(write), write->address, write->size);
    while (write != first_write()) {
        write--;
        memcpy(write->address, value_before(write), write->size);
    }
    for (write = first_write(); write != end_of_writes(); write++) {
        if (memcmp(write->address, value_at_end(write), write->size) != 0) {
            report(write, first_write() + forward_writes, lp);
            break;
        }
    }
    for (write = first_write(); write != end_of_writes(); write++)
        memcpy(write->address, value_at_end(write), write->size);
}

void twc_audit_event(const twc_glued_lp *lp, void *state, uint32_t *bits, void *message,
                     void *engine_lp)
{
    twc_ross_counted_stream = NULL; /* so that every draw is traced */
    is_tracing = true;
    lp->type->watched(state, bits, message, engine_lp);
    size_t forward_writes = twc_deque_size(&writes) / sizeof(traced_write);
    twc_log_mark mark = twc_mark_log();
    uint32_t reverse_bits = *bits;
    twc_thread.effects = TWC_DROP;
    lp->type->audited(state, &reverse_bits, message, engine_lp);
    twc_thread.effects = TWC_HOLD;
    is_tracing = false;
    if (twc_deque_size(&writes) > 0)
        compare(forward_writes, lp);
    twc_log_undo(twc_thread.log_base + mark.entries, twc_log_count() - mark.entries);
    twc_thread.log_top = twc_thread.log_base + mark.entries;
    twc_thread.lp->stream = mark.stream;
    twc_deque_clear(&writes);
    twc_deque_clear(&values);
}

void twc_ross_end(void)
{
    if (!twc_ross_flags.audit)
        return;
    if (faults == 0) {
        fputs("twcc: audit: the reverse handlers restored everything\n", stderr);
        return;
    }
    fprintf(stderr, "twcc: audit: %zu events were not reversed exactly\n", faults);
    exit(EXIT_FAILURE);
}
