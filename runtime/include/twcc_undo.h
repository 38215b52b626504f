/* The undo layer as generated code sees it: the thread's context, the log, the tape and the table
 * of clones. It includes nothing, so that it cannot disturb a model's feature-test macros.
 *
 * Glossary
 *   variant  one of the copies that twcc makes of a function (see twc_variant)
 *   owned    memory in the one address range that holds every LP's state and heap
 *   foreign  memory that is neither owned nor a live handler's stack: globals, thread-locals and
 *            what main allocated
 *   site     a string that names a place in the model, as "file:line: 'expression'"
 */
#ifndef TWCC_UNDO_H
#define TWCC_UNDO_H

typedef __SIZE_TYPE__ twc_size;
typedef __UINTPTR_TYPE__ twc_address;
typedef __UINT64_TYPE__ twc_word;

#define TWC_INLINE static __inline__ __attribute__((__always_inline__, __unused__))
#define TWC_UNLIKELY(condition) __builtin_expect(!!(condition), 0)

typedef enum {
    TWC_PLAIN,   /* the model's own code: sequential runs, main and finish */
    TWC_GUARDED, /* under checkpoints: saves nothing, but notices a write to foreign memory */
    TWC_LOGGED,  /* logs the old value of what it overwrites */
    TWC_WATCHED, /* reports reads too; runs once a model is seen to write foreign memory */
    TWC_FORWARD, /* leaves on the tape the least that TWC_REVERSE needs */
    TWC_REVERSE, /* undoes TWC_FORWARD; a handler's takes the handler's arguments */
    TWC_VARIANT_COUNT
} twc_variant;

/* What becomes of output, deferred sums and commit actions. */
typedef enum {
    TWC_PERFORM, /* nothing will be undone */
    TWC_HOLD,    /* kept until the event commits */
    TWC_DROP     /* coasting forward: the first execution holds them already */
} twc_effects;

/* Why an event cannot go on speculatively. */
typedef enum {
    TWC_FOREIGN_ACCESS, /* needs TWC_WATCHED */
    TWC_POINTER_ESCAPE, /* other LPs can now reach this LP's memory, so that needs watching too */
    TWC_SUM_USED,       /* uses memory in a way that needs twc_watch_reset, as with deferred sums */
    TWC_SHARED_STATE,   /* two LPs use one location, and one of them writes it */
    TWC_PAYLOAD_WRITE,  /* writes the incoming payload; logged, if the host lets it go on */
    TWC_IRREVERSIBLE,   /* about to do something that cannot be undone */
    TWC_FAULT,          /* exit, abort, a failed assert or a signal */
    TWC_OVERSIZE        /* took more time or memory than speculation may */
} twc_obstacle;

/* The part of an LP that the undo layer works on. */
typedef struct {
    twc_word stream; /* position of the random stream */
    struct twc_heap *heap;
    __UINT32_TYPE__ id;
} twc_lp_context;

#define TWC_STREAM_STEP 0x9e3779b97f4a7c15UL

/* Up to 8 bytes take one entry, with the size in the top byte of `place`. A longer run is its
 * bytes, padded to whole entries, and then an entry with size 0 whose `old` is the length. */
typedef struct {
    twc_word old;
    twc_word place;
} twc_log_entry;

#define TWC_LOG_SIZE_SHIFT 56

typedef struct {
    twc_address owned_base, owned_size;
    twc_address stack_base, stack_size; /* only the frames below the host's own */
    twc_log_entry *log_top, *log_end, *log_base;
    twc_word tape_word; /* the newest tape_bits bits, oldest in the lowest place */
    twc_word *tape_top, *tape_end, *tape_base; /* full words */
    unsigned char *held_top, *held_end, *held_base;
    twc_lp_context *lp; /* null outside handlers */
    const char *site;   /* of the library call under way, set by watched code */
    /* The host's answer to an obstacle: it jumps out of the handler, or returns to let it go on. */
    void (*obstacle)(twc_obstacle obstacle, const char *site, const char *detail);
    unsigned tape_bits; /* below 64 */
    twc_variant variant;
    twc_effects effects;
    _Bool logs_owned;    /* false when a checkpoint covers owned memory, or nothing is undone */
    _Bool uses_lp_heap;  /* false when nothing will ever be undone, so malloc is libc's */
    volatile _Bool busy; /* inside the runtime, where a signal must not abandon the event */
} twc_thread_context;

/* The runtime is linked into the executable, so only a shared library must look up the offset. */
#if defined __PIC__ && !defined __PIE__
extern __thread twc_thread_context twc_thread __attribute__((__tls_model__("initial-exec")));
#else
extern __thread twc_thread_context twc_thread __attribute__((__tls_model__("local-exec")));
#endif

TWC_INLINE _Bool twc_is_owned(const volatile void *address)
{
    return (twc_address)address - twc_thread.owned_base < twc_thread.owned_size;
}

TWC_INLINE _Bool twc_is_on_stack(const volatile void *address)
{
    return (twc_address)address - twc_thread.stack_base < twc_thread.stack_size;
}

/* --- Log ---------------------------------------------------------------------------------------
 */

void twc_log_grow(void);
void twc_log_run(const volatile void *address, twc_size size);

/* Logs bytes that are known not to be on the stack. */
TWC_INLINE void twc_log(const volatile void *address, twc_size size)
{
    twc_word old = 0;
    twc_log_entry *entry;
    if (size - 1 >= sizeof old) {
        twc_log_run(address, size);
        return;
    }
    if (TWC_UNLIKELY(twc_thread.log_top == twc_thread.log_end))
        twc_log_grow();
    entry = twc_thread.log_top;
    __builtin_memcpy(&old, (const void *)(twc_address)address, size);
    entry->old = old;
    entry->place = (twc_address)address | (twc_word)size << TWC_LOG_SIZE_SHIFT;
    /* A signal may end the handler anywhere: the entry is whole before it counts, and it counts
     * before the write happens. */
    __asm__ __volatile__("" ::: "memory");
    twc_thread.log_top = entry + 1;
    __asm__ __volatile__("" ::: "memory");
}

/* Guarded, logged and forward code call this before they write foreign memory or use a
 * thread-local variable. If the host lets the event go on, a write has been logged. */
void twc_foreign_write(const volatile void *address, twc_size size);
void twc_thread_local_read(void);

/* Comes before an operation that cannot be undone. */
void twc_irreversible(const char *site, const char *reason);

/* --- Watched code: called before each access that is not to a local variable -------------------
 */

void twc_watch_read(const volatile void *address, twc_size size, const char *site);
void twc_watch_write(const volatile void *address, twc_size size, const char *site);

typedef enum {
    TWC_INT8,
    TWC_INT16,
    TWC_INT32,
    TWC_INT64,
    TWC_UINT8,
    TWC_UINT16,
    TWC_UINT32,
    TWC_UINT64,
    TWC_FLOAT,
    TWC_DOUBLE,
    TWC_LONG_DOUBLE
} twc_number;

/* These replace `*target += amount` where its value is unused. A sum into foreign memory waits for
 * the commit, so that many LPs can share it; any other is made at once. `sum` is the type in which
 * C does the addition. */
void twc_add_integer(volatile void *target, twc_size size, twc_word amount, const char *site);
void twc_add_real(volatile void *target, twc_number type, twc_number sum, long double amount,
                  const char *site);

/* --- Tape: a stack of bits ---------------------------------------------------------------------
 */

void twc_tape_grow(void);

/* `value` has no bits set above the lowest `bits`, which is 1 to 64. */
TWC_INLINE void twc_tape_push(twc_word value, unsigned bits)
{
    unsigned used = twc_thread.tape_bits;
    twc_word word = twc_thread.tape_word | value << used;
    if (used + bits >= 64) {
        if (TWC_UNLIKELY(twc_thread.tape_top == twc_thread.tape_end))
            twc_tape_grow();
        *twc_thread.tape_top++ = word;
        word = value >> 1 >> (63 - used);
    }
    twc_thread.tape_word = word;
    twc_thread.tape_bits = (used + bits) & 63;
}

twc_word twc_tape_pop(unsigned bits);
void twc_tape_push_bytes(const volatile void *from, twc_size size);
void twc_tape_pop_bytes(volatile void *into, twc_size size);

/* Forward code's log lasts only until its event ends: it serves to undo a handler that stopped
 * half-way. Code that cannot be inverted runs logged between a mark and twc_tape_keep_log, which
 * puts those entries and the random stream's movement on the tape for twc_tape_undo_log. */
typedef struct {
    twc_size entries;
    twc_word stream;
} twc_log_mark;

twc_log_mark twc_mark_log(void);
void twc_tape_keep_log(twc_log_mark mark);
void twc_tape_undo_log(void);

/* Takes back the latest draws from the LP's random stream. */
TWC_INLINE void twc_undraw(twc_word draws)
{
    twc_thread.lp->stream -= draws * TWC_STREAM_STEP;
}

/* --- Clones ------------------------------------------------------------------------------------
 */

typedef void (*twc_function)(void);

/* TWC_FORWARD and TWC_REVERSE may be null; the others may be the plain function itself. */
typedef struct {
    twc_function variant[TWC_VARIANT_COUNT];
} twc_clones;

/* Called from each rewritten file's constructor. The table must outlive the run. */
void twc_register_clones(const twc_clones *table, twc_size count);

/* The variant to call in place of a function pointer. For a function that twcc never saw, this
 * reports TWC_IRREVERSIBLE and returns the function itself. */
twc_function twc_clone_to_call(twc_function plain, twc_variant variant, const char *site);

#endif
