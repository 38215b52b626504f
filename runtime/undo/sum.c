/* `*target += amount`: made at once on an LP's own memory, and at commit on an accumulator. */
#include "undo/sum.h"

#include "undo/buffer.h"
#include "undo/held.h"
#include "undo/obstacle.h"
#include "undo/watch.h"

#include <float.h>
#include <string.h>

enum { SUBTOTAL_BITS = 10, SUBTOTALS = 1 << SUBTOTAL_BITS };

/* The x87 format leaves the rest of a long double as padding. */
#define LONG_DOUBLE_BYTES (LDBL_MANT_DIG == 64 ? 10 : sizeof(long double))

typedef union {
    int8_t int8;
    int16_t int16;
    int32_t int32;
    int64_t int64;
    uint8_t uint8;
    uint16_t uint16;
    uint32_t uint32;
    uint64_t uint64;
    float single;
    double real;
    long double extended;
} number;

/* The twc_numbers, each with its member of `number`. */
#define FOR_EACH_NUMBER(apply)                                                                     \
    apply(TWC_INT8, int8) apply(TWC_INT16, int16) apply(TWC_INT32, int32) apply(TWC_INT64, int64)  \
        apply(TWC_UINT8, uint8) apply(TWC_UINT16, uint16) apply(TWC_UINT32, uint32)                \
            apply(TWC_UINT64, uint64) apply(TWC_FLOAT, single) apply(TWC_DOUBLE, real)             \
                apply(TWC_LONG_DOUBLE, extended)

#define SIZE_OF_NUMBER(type, member) [type] = sizeof((number){0}.member),
static const size_t number_size[] = {FOR_EACH_NUMBER(SIZE_OF_NUMBER)};

typedef struct {
    void *target; /* null in an unused slot */
    twc_word amount;
    size_t width;
} subtotal;

static __thread struct {
    subtotal slot[SUBTOTALS];
    uint16_t used[SUBTOTALS];
    size_t used_count;
} subtotals;

static atomic_bool order_matters;

void twc_keep_sums_in_order(void)
{
    if (!atomic_load_explicit(&order_matters, memory_order_relaxed))
        atomic_store(&order_matters, true);
}

/* The target may be a member of a packed structure. */
#define ADD_UNALIGNED(type, target, amount)                                                        \
    do {                                                                                           \
        type value;                                                                                \
        memcpy(&value, target, sizeof value);                                                      \
        value += (type)(amount);                                                                   \
        memcpy(target, &value, sizeof value);                                                      \
    } while (0)

static void add_integer(void *target, size_t width, twc_word amount)
{
    if (width == 8)
        ADD_UNALIGNED(uint64_t, target, amount);
    else if (width == 4)
        ADD_UNALIGNED(uint32_t, target, amount);
    else if (width == 2)
        ADD_UNALIGNED(uint16_t, target, amount);
    else
        ADD_UNALIGNED(uint8_t, target, amount);
}

static void add_atomically(void *target, size_t width, twc_word amount)
{
    if (width == 8)
        __atomic_fetch_add((uint64_t *)target, amount, __ATOMIC_RELAXED);
    else if (width == 4)
        __atomic_fetch_add((uint32_t *)target, (uint32_t)amount, __ATOMIC_RELAXED);
    else if (width == 2)
        __atomic_fetch_add((uint16_t *)target, (uint16_t)amount, __ATOMIC_RELAXED);
    else
        __atomic_fetch_add((uint8_t *)target, (uint8_t)amount, __ATOMIC_RELAXED);
}

/* The compiler does the conversions, so they round as the model's own `+=` does. */
#define ADD_TO_NUMBER(type, member)                                                                \
    case type:                                                                                     \
        if (sum == TWC_DOUBLE)                                                                     \
            value.member += (double)amount;                                                        \
        else if (sum == TWC_FLOAT)                                                                 \
            value.member += (float)amount;                                                         \
        else                                                                                       \
            value.member += amount;                                                                \
        break;

static size_t bytes_in(twc_number type)
{
    return type == TWC_LONG_DOUBLE ? LONG_DOUBLE_BYTES : number_size[type];
}

static void add_real(void *target, twc_number type, twc_number sum, long double amount)
{
    number value;
    size_t size = bytes_in(type);
    memcpy(&value, target, size);
    switch (type) {
        /* NOLINTNEXTLINE(bugprone-narrowing-conversions): the model asked for them. */
        FOR_EACH_NUMBER(ADD_TO_NUMBER)
    }
    memcpy(target, &value, size);
}

void twc_add_integer(volatile void *target, twc_size size, twc_word amount, const char *site)
{
    void *deferred = twc_watch_sum(target, size, site);
    if (!deferred) {
        add_integer((void *)target, size, amount);
        return;
    }
    /* A sum into the main thread's copy of a thread-local must keep its place among the stores. */
    bool commutes = deferred == target && (uintptr_t)target % size == 0;
    twc_held_head head = {.kind = commutes ? TWC_HELD_COMMUTING_SUM : TWC_HELD_INTEGER_SUM,
                          .width = size,
                          .target.address = deferred};
    twc_hold(head, &amount, sizeof amount);
}

void twc_add_real(volatile void *target, twc_number type, twc_number sum, long double amount,
                  const char *site)
{
    void *deferred = twc_watch_sum(target, number_size[type], site);
    if (!deferred) {
        add_real((void *)target, type, sum, amount);
        return;
    }
    if (type < TWC_FLOAT)
        twc_keep_sums_in_order(); /* rounding towards zero does not commute with integer sums */
    twc_held_head head = {
        .kind = TWC_HELD_REAL_SUM, .type = type, .sum = sum, .target.address = deferred};
    double narrow = (double)amount;
    if (sum == TWC_LONG_DOUBLE)
        twc_hold(head, &amount, LONG_DOUBLE_BYTES);
    else
        twc_hold(head, &narrow, sizeof narrow);
}

static twc_word integer_amount(const twc_held_head *head)
{
    return *(const twc_word *)twc_held_data(head);
}

static long double real_amount(const twc_held_head *head)
{
    number amount = {0};
    memcpy(&amount, twc_held_data(head), head->size);
    return head->sum == TWC_LONG_DOUBLE ? amount.extended : amount.real;
}

void twc_perform_sum(const twc_held_head *head)
{
    void *target = head->target.address;
    if (head->kind == TWC_HELD_COMMUTING_SUM)
        add_atomically(target, head->width, integer_amount(head));
    else if (head->kind == TWC_HELD_INTEGER_SUM)
        add_integer(target, head->width, integer_amount(head));
    else
        add_real(target, (twc_number)head->type, (twc_number)head->sum, real_amount(head));
}

/* 0 for a record that is no sum. */
static size_t bytes_summed(const twc_held_head *head)
{
    if (head->kind == TWC_HELD_COMMUTING_SUM || head->kind == TWC_HELD_INTEGER_SUM)
        return head->width;
    return head->kind == TWC_HELD_REAL_SUM ? bytes_in((twc_number)head->type) : 0;
}

/* An amount is never narrower than its target, so the old value fits in its place. */
void twc_make_held_sums(void *effects, size_t size, uintptr_t address, size_t bytes)
{
    for (twc_held_head *head = effects; (uintptr_t)head - (uintptr_t)effects < size;
         head = (twc_held_head *)twc_held_next(head)) {
        uintptr_t target = (uintptr_t)head->target.address;
        size_t summed = bytes_summed(head);
        if (summed == 0 || target >= address + bytes || target + summed <= address)
            continue;
        number old;
        memcpy(&old, head->target.address, summed);
        twc_perform_sum(head);
        memcpy(head + 1, &old, summed);
        head->kind = TWC_HELD_MADE_SUM;
        head->size = summed;
    }
}

void twc_unmake_held_sums(const void *effects, size_t size)
{
    const twc_held_head **made = twc_scratch(size);
    size_t count = 0;
    for (const twc_held_head *head = effects; (uintptr_t)head - (uintptr_t)effects < size;
         head = twc_held_next(head))
        if (head->kind == TWC_HELD_MADE_SUM)
            made[count++] = head;
    while (count-- > 0)
        memcpy(made[count]->target.address, twc_held_data(made[count]), made[count]->size);
}

static void absorb(const twc_held_head *head)
{
    void *target = head->target.address;
    size_t index = (uintptr_t)target * TWC_STREAM_STEP >> (64 - SUBTOTAL_BITS);
    subtotal *slot = &subtotals.slot[index];
    if (slot->target != target || slot->width != head->width) {
        if (slot->target)
            add_atomically(slot->target, slot->width, slot->amount);
        else
            subtotals.used[subtotals.used_count++] = (uint16_t)index;
        *slot = (subtotal){.target = target, .width = head->width};
    }
    slot->amount += integer_amount(head);
}

bool twc_held_absorb(const void *effects, size_t size)
{
    const twc_held_head *end = (const void *)((const unsigned char *)effects + size);
    if (atomic_load_explicit(&order_matters, memory_order_relaxed))
        return false;
    for (const twc_held_head *head = effects; head < end; head = twc_held_next(head))
        if (head->kind != TWC_HELD_COMMUTING_SUM)
            return false;
    for (const twc_held_head *head = effects; head < end; head = twc_held_next(head))
        absorb(head);
    return true;
}

void twc_held_flush(void)
{
    while (subtotals.used_count > 0) {
        subtotal *slot = &subtotals.slot[subtotals.used[--subtotals.used_count]];
        add_atomically(slot->target, slot->width, slot->amount);
        slot->target = NULL;
    }
}
