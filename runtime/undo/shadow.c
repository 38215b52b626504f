/* One 8-byte cell shadows a granule of 4 bytes, so a typical access checks one or two cells. When
 * part of a granule needs a new mark, the granule is split: its cell is frozen, and each byte gets
 * a cell of its own, in which zero stands for the frozen mark. Splitting is thus one
 * compare-and-swap, like every other change, and nothing takes a lock.
 *
 * Cells are found through two levels of tables, and are mapped lazily. */
#include "undo/shadow.h"

#include "undo/obstacle.h"
#include "undo/site.h"

#include <sys/mman.h>

enum {
    GRANULE = 4,
    LEAF_BITS = 20,
    LEAF_BYTES = 1 << LEAF_BITS,
    TABLE_BITS = 14,
    TABLE_SLOTS = 1 << TABLE_BITS,
    /* A cell's fields. */
    HISTORY_MASK = 7,
    SPLIT = 8,
    SITE_SHIFT = 16,
    LP_SHIFT = 32
};

typedef _Atomic uint64_t cell;
typedef _Atomic(void *) table_slot;

typedef struct {
    table_slot byte_cells; /* LEAF_BYTES cells, once a granule is split */
    cell granule[LEAF_BYTES / GRANULE];
} leaf;

#define TABLE_SIZE (TABLE_SLOTS * sizeof(table_slot))
#define BYTE_CELLS_SIZE (LEAF_BYTES * sizeof(cell))

static table_slot root[TABLE_SLOTS];
static atomic_bool in_use;

/* The history after a use, by the LP in the mark and by another. Zero is a conflict. */
static const uint8_t after[TWC_USE_COUNT][TWC_HISTORY_COUNT + 1][2] = {
    [TWC_READ] = {[TWC_UNTOUCHED] = {TWC_READ_BY_ONE, TWC_READ_BY_ONE},
                  [TWC_READ_BY_ONE] = {TWC_READ_BY_ONE, TWC_READ_BY_MANY},
                  [TWC_READ_BY_MANY] = {TWC_READ_BY_MANY, TWC_READ_BY_MANY},
                  [TWC_ADDED_BY_ONE] = {TWC_WRITTEN_BY_ONE},
                  [TWC_WRITTEN_BY_ONE] = {TWC_WRITTEN_BY_ONE}},
    [TWC_WRITE] = {[TWC_UNTOUCHED] = {TWC_WRITTEN_BY_ONE, TWC_WRITTEN_BY_ONE},
                   [TWC_READ_BY_ONE] = {TWC_WRITTEN_BY_ONE},
                   [TWC_ADDED_BY_ONE] = {TWC_WRITTEN_BY_ONE},
                   [TWC_WRITTEN_BY_ONE] = {TWC_WRITTEN_BY_ONE}},
    [TWC_HELD_SUM] = {[TWC_UNTOUCHED] = {TWC_SUMMED_BY_ONE, TWC_SUMMED_BY_ONE},
                      [TWC_SUMMED_BY_ONE] = {TWC_SUMMED_BY_ONE, TWC_SUMMED_BY_MANY},
                      [TWC_SUMMED_BY_MANY] = {TWC_SUMMED_BY_MANY, TWC_SUMMED_BY_MANY}},
    [TWC_DIRECT_SUM] = {[TWC_UNTOUCHED] = {TWC_ADDED_BY_ONE, TWC_ADDED_BY_ONE},
                        [TWC_READ_BY_ONE] = {TWC_WRITTEN_BY_ONE},
                        [TWC_ADDED_BY_ONE] = {TWC_ADDED_BY_ONE},
                        [TWC_WRITTEN_BY_ONE] = {TWC_WRITTEN_BY_ONE}},
    [TWC_ADOPTION] = {[TWC_SUMMED_BY_ONE] = {TWC_WRITTEN_BY_ONE}},
};

static inline uint64_t load(cell *place)
{
    return atomic_load_explicit(place, memory_order_relaxed);
}

static inline twc_history history_after(uint64_t value, twc_use use)
{
    return after[use][value & HISTORY_MASK][value >> LP_SHIFT != twc_thread.lp->id];
}

/* A frozen cell does not count, since its bytes may have moved on. */
static inline bool is_marked_for(uint64_t value, twc_use use)
{
    return history_after(value, use) == (value & (HISTORY_MASK | SPLIT)) && value != 0;
}

static twc_mark decode(uint64_t value)
{
    return (twc_mark){.history = (twc_history)(value & HISTORY_MASK),
                      .lp = (uint32_t)(value >> LP_SHIFT),
                      .site = twc_site_name((twc_site_id)(value >> SITE_SHIFT))};
}

static inline void *follow(table_slot *slot)
{
    return atomic_load_explicit(slot, memory_order_acquire);
}

static inline table_slot *slot_in(table_slot *table, uintptr_t index)
{
    return &table[index % TABLE_SLOTS];
}

static inline leaf *find_leaf(uintptr_t address)
{
    table_slot *table = follow(slot_in(root, address >> (LEAF_BITS + TABLE_BITS)));
    return table ? follow(slot_in(table, address >> LEAF_BITS)) : NULL;
}

static void *follow_or_map(table_slot *slot, size_t size)
{
    void *present = follow(slot);
    if (present)
        return present;
    void *mapped = mmap(NULL, size, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapped == MAP_FAILED)
        twc_give_up(TWC_OVERSIZE, "out of memory for watching global variables");
    atomic_store(&in_use, true);
    if (atomic_compare_exchange_strong(slot, &present, mapped))
        return mapped;
    munmap(mapped, size);
    return present;
}

static leaf *make_leaf(uintptr_t address)
{
    table_slot *table =
        follow_or_map(slot_in(root, address >> (LEAF_BITS + TABLE_BITS)), TABLE_SIZE);
    return follow_or_map(slot_in(table, address >> LEAF_BITS), sizeof(leaf));
}

static inline uint64_t value_at(leaf *cells, size_t offset)
{
    uint64_t whole = load(&cells->granule[offset / GRANULE]);
    if (!(whole & SPLIT))
        return whole;
    cell *bytes = follow(&cells->byte_cells);
    uint64_t own = bytes ? load(&bytes[offset]) : 0;
    return own ? own : whole & ~(uint64_t)SPLIT;
}

twc_mark twc_shadow_mark_at(uintptr_t address)
{
    leaf *cells = find_leaf(address);
    return decode(cells ? value_at(cells, address % LEAF_BYTES) : 0);
}

bool twc_shadow_allows(uintptr_t address, size_t size, twc_use use)
{
    leaf *cells = find_leaf(address);
    size_t offset = address % LEAF_BYTES;
    if (!cells || size > LEAF_BYTES - offset)
        return false;
    for (size_t end = offset + size; offset < end;) {
        if (is_marked_for(load(&cells->granule[offset / GRANULE]), use))
            offset += GRANULE - offset % GRANULE;
        else if (is_marked_for(value_at(cells, offset), use))
            offset++;
        else
            return false;
    }
    return true;
}

typedef struct {
    twc_use use;
    twc_site_id site;
    twc_conflict *conflict;
} claim;

/* The cell's next value, which is its present one if it needs no change, or 0 for a conflict. */
static uint64_t advance(uint64_t value, const claim *wanted, uintptr_t address)
{
    twc_history history = history_after(value, wanted->use);
    if (!history) {
        *wanted->conflict = (twc_conflict){.address = address, .mark = decode(value)};
        return 0;
    }
    if (history == (value & HISTORY_MASK))
        return value;
    if (history == TWC_READ_BY_MANY || history == TWC_SUMMED_BY_MANY)
        return (value & ~(uint64_t)HISTORY_MASK) | history;
    return (uint64_t)twc_thread.lp->id << LP_SHIFT | (uint64_t)wanted->site << SITE_SHIFT | history;
}

static bool claim_byte(leaf *cells, uintptr_t address, uint64_t frozen, const claim *wanted)
{
    cell *place = (cell *)follow_or_map(&cells->byte_cells, BYTE_CELLS_SIZE) + address % LEAF_BYTES;
    for (uint64_t own = load(place);;) {
        uint64_t value = own ? own : frozen;
        uint64_t next = advance(value, wanted, address);
        if (!next || next == value || atomic_compare_exchange_weak(place, &own, next))
            return next != 0;
    }
}

static bool claim_in_granule(leaf *cells, uintptr_t address, size_t size, const claim *wanted)
{
    cell *place = &cells->granule[address % LEAF_BYTES / GRANULE];
    uint64_t value = load(place);
    while (!(value & SPLIT)) {
        uint64_t next = advance(value, wanted, address);
        if (!next || next == value)
            return next != 0;
        if (size < GRANULE)
            next = value | SPLIT;
        if (atomic_compare_exchange_weak(place, &value, next) && size == GRANULE)
            return true;
        value = load(place);
    }
    for (size_t i = 0; i < size; i++)
        if (!claim_byte(cells, address + i, value & ~(uint64_t)SPLIT, wanted))
            return false;
    return true;
}

bool twc_shadow_claim(uintptr_t address, size_t size, twc_use use, const char *site,
                      twc_conflict *conflict)
{
    claim wanted = {.use = use, .site = twc_site_id_of(site), .conflict = conflict};
    bool was_busy = twc_begin_busy();
    bool claimed = true;
    leaf *cells = make_leaf(address);
    while (claimed && size > 0) {
        if (address % LEAF_BYTES == 0)
            cells = make_leaf(address);
        size_t piece = GRANULE - address % GRANULE;
        piece = piece < size ? piece : size;
        claimed = claim_in_granule(cells, address, piece, &wanted);
        address += piece;
        size -= piece;
    }
    twc_end_busy(was_busy);
    return claimed;
}

typedef struct {
    void (*visit)(uintptr_t address, size_t size, twc_mark mark, void *context);
    void *context;
    uintptr_t start, end; /* of the run being gathered */
    uint64_t value;
} tour;

static void end_run(const tour *run)
{
    if (run->end != run->start)
        run->visit(run->start, run->end - run->start, decode(run->value), run->context);
}

static void visit_leaf(tour *run, leaf *cells, uintptr_t base)
{
    for (size_t offset = 0, size; offset < LEAF_BYTES; offset += size) {
        size = load(&cells->granule[offset / GRANULE]) & SPLIT ? 1 : GRANULE;
        uint64_t value = value_at(cells, offset);
        if (!value)
            continue;
        if (run->end != base + offset || ((value ^ run->value) & HISTORY_MASK)) {
            end_run(run);
            run->start = base + offset;
            run->value = value;
        }
        run->end = base + offset + size;
    }
}

void twc_shadow_visit(void (*visit)(uintptr_t address, size_t size, twc_mark mark, void *context),
                      void *context)
{
    tour run = {.visit = visit, .context = context};
    for (uintptr_t high = 0; high < TABLE_SLOTS; high++) {
        table_slot *table = follow(&root[high]);
        for (uintptr_t low = 0; table && low < TABLE_SLOTS; low++)
            if (follow(&table[low]))
                visit_leaf(&run, follow(&table[low]), (high << TABLE_BITS | low) << LEAF_BITS);
    }
    end_run(&run);
}

static void unmap_table(table_slot *table)
{
    for (size_t i = 0; i < TABLE_SLOTS; i++) {
        leaf *cells = follow(&table[i]);
        if (cells && cells->byte_cells)
            munmap(cells->byte_cells, BYTE_CELLS_SIZE);
        if (cells)
            munmap(cells, sizeof *cells);
    }
    munmap((void *)table, TABLE_SIZE);
}

void twc_shadow_clear(void)
{
    if (!atomic_exchange(&in_use, false))
        return;
    for (size_t i = 0; i < TABLE_SLOTS; i++) {
        if (follow(&root[i]))
            unmap_table(atomic_exchange(&root[i], NULL));
    }
}
