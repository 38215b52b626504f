#include "kernel/model.h"

#include "kernel/cluster.h"
#include "kernel/error.h"
#include "kernel/options.h"
#include "kernel/pool.h"
#include "undo/heap.h"
#include "undo/random.h"

#include <inttypes.h>
#include <string.h>

enum { MAX_LPS = INT32_MAX, PAGE = 4096, MAX_TOUCHED = 512 << 20 };

_Static_assert(sizeof(twc_lp) == TWC_LINE, "an LP is one cache line");

typedef struct {
    uint32_t first, end;
    uint16_t kind;
} lp_range;

twc_model_description twc_model;

static TWC_ARRAY(twc_kind) kinds;
static TWC_ARRAY(lp_range) ranges;

static uint16_t kind_for(const twc_lp_type *type)
{
    for (size_t i = kinds.count; i--;)
        if (!memcmp(&kinds.items[i].type, type, sizeof *type))
            return (uint16_t)i;
    if (kinds.count > UINT16_MAX)
        twc_die(TWC_EXIT_FAILURE, "twc_add_lps: more than %d LP types", UINT16_MAX + 1);
    TWC_APPEND(kinds) = (twc_kind){.type = *type};
    return (uint16_t)(kinds.count - 1);
}

twc_id twc_add_lps(const twc_lp_type *type, twc_id count)
{
    uint32_t first = twc_model.lp_count;
    if (twc_model.lps)
        twc_die(TWC_EXIT_FAILURE, "twc_add_lps was called after twc_run had begun");
    if (!type || !type->event)
        twc_die(TWC_EXIT_FAILURE, "twc_add_lps: the LP type has no event handler");
    if (count > MAX_LPS - first)
        twc_die(TWC_EXIT_FAILURE, "twc_add_lps: %" PRIu64 " more LPs would pass the limit of %d",
                count, MAX_LPS);
    twc_model.lp_count += (uint32_t)count;
    uint16_t kind = kind_for(type);
    if (ranges.count && ranges.items[ranges.count - 1].kind == kind)
        ranges.items[ranges.count - 1].end = twc_model.lp_count;
    else
        TWC_APPEND(ranges) = (lp_range){first, twc_model.lp_count, kind};
    return first;
}

twc_id twc_lp_count(void)
{
    return twc_model.lp_count;
}

static twc_visitor watched_variant(twc_visitor plain)
{
    const twc_clones *clones = plain ? twc_find_clones((twc_function)plain) : NULL;
    return clones ? (twc_visitor)clones->variant[TWC_WATCHED] : NULL;
}

static void find_variants(twc_kind *kind)
{
    const twc_clones *event = twc_find_clones((twc_function)kind->type.event);
    for (int variant = 0; event && variant < TWC_VARIANT_COUNT; variant++)
        kind->event[variant] = (twc_handler)event->variant[variant];
    kind->event[TWC_PLAIN] = kind->type.event;
    kind->watched_init = watched_variant(kind->type.init);
    kind->watched_finish = watched_variant(kind->type.finish);
}

const twc_kind *twc_kind_not_rewritten(void)
{
    for (const twc_kind *kind = kinds.items; kind < kinds.items + kinds.count; kind++)
        if (!kind->event[TWC_LOGGED] || (kind->type.init && !kind->watched_init) ||
            (twc_cluster && kind->type.finish && !kind->watched_finish))
            return kind;
    return NULL;
}

/* Large states lie an odd number of lines apart, or the same field of each would compete for one
 * set of the cache. */
static size_t stride_of(size_t state_size)
{
    size_t unit = state_size < 4 * (size_t)TWC_LINE ? alignof(max_align_t) : TWC_LINE;
    size_t units = state_size ? (state_size - 1) / unit + 1 : 1;
    return (unit == TWC_LINE ? units | 1 : units) * unit;
}

static void build_range(uint32_t first, uint32_t end, uint16_t kind, size_t *touched)
{
    size_t state_size = kinds.items[kind].type.state_size, stride = stride_of(state_size),
           bytes = 0;
    unsigned char *states = NULL;
    if (stride >= state_size && !__builtin_mul_overflow(stride, (size_t)(end - first), &bytes))
        states = twc_owned_take(bytes);
    if (!states)
        twc_die(TWC_EXIT_FAILURE, "no memory for %" PRIu32 " states of %zu bytes", end - first,
                state_size);
    /* Page faults in mid-run would stall one thread while the others run ahead. */
    for (size_t at = 0; at < bytes && *touched < MAX_TOUCHED; at += PAGE, *touched += PAGE)
        states[at] = 0;
    for (uint32_t id = first; id < end; id++, states += stride)
        twc_model.lps[id] =
            (twc_lp){.context = {.stream = twc_stream_start(twc_options.seed, id), .id = id},
                     .state = states,
                     .kind = kind};
}

void twc_model_build(void)
{
    twc_model.kinds = kinds.items;
    twc_model.kind_count = (uint32_t)kinds.count;
    twc_model.lps = twc_map(twc_model.lp_count * sizeof(twc_lp));
    for (size_t i = 0; i < kinds.count; i++)
        find_variants(&kinds.items[i]);
    size_t touched = 0;
    for (size_t i = 0; i < ranges.count; i++) {
        lp_range range = ranges.items[i];
        range.first = range.first > twc_model.first_local ? range.first : twc_model.first_local;
        range.end = range.end < twc_model.end_local ? range.end : twc_model.end_local;
        if (range.first < range.end)
            build_range(range.first, range.end, range.kind, &touched);
    }
}
