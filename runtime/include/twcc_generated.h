/* The vocabulary of the code that twcc generates. Each macro evaluates its operands once.
 *
 * A check such as TWC_LOG(x) is the lvalue x itself, after the work that must come before the
 * access. So `TWC_LOG(s->n)++` is `s->n++`, logged. */
#ifndef TWCC_GENERATED_H
#define TWCC_GENERATED_H

/* The original has had its warnings. Expanded macros, lost comments and clones must add none. */
#ifdef TWC_GENERATED_FILE
#ifdef __clang__
#pragma clang diagnostic ignored "-Weverything"
#else
#pragma GCC diagnostic ignored "-Wpragmas"
#pragma GCC diagnostic ignored "-Waddress"
#pragma GCC diagnostic ignored "-Waddress-of-packed-member"
#pragma GCC diagnostic ignored "-Wattribute-alias"
#pragma GCC diagnostic ignored "-Wattributes"
#pragma GCC diagnostic ignored "-Wcast-function-type"
#pragma GCC diagnostic ignored "-Wclobbered"
#pragma GCC diagnostic ignored "-Wdeclaration-after-statement"
#pragma GCC diagnostic ignored "-Wempty-body"
#pragma GCC diagnostic ignored "-Wimplicit-fallthrough"
#pragma GCC diagnostic ignored "-Wint-in-bool-context"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wmisleading-indentation"
#pragma GCC diagnostic ignored "-Wmissing-attributes"
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"
#pragma GCC diagnostic ignored "-Woverlength-strings"
#pragma GCC diagnostic ignored "-Wparentheses"
#pragma GCC diagnostic ignored "-Wpedantic"
#pragma GCC diagnostic ignored "-Wreturn-type"
#pragma GCC diagnostic ignored "-Wsequence-point"
#pragma GCC diagnostic ignored "-Wshadow"
#pragma GCC diagnostic ignored "-Wsign-compare"
#pragma GCC diagnostic ignored "-Wstringop-overflow"
#pragma GCC diagnostic ignored "-Wstringop-overread"
#pragma GCC diagnostic ignored "-Wswitch"
#pragma GCC diagnostic ignored "-Wtautological-compare"
#pragma GCC diagnostic ignored "-Wtype-limits"
#pragma GCC diagnostic ignored "-Wunused-but-set-parameter"
#pragma GCC diagnostic ignored "-Wunused-but-set-variable"
#pragma GCC diagnostic ignored "-Wunused-const-variable"
#pragma GCC diagnostic ignored "-Wunused-function"
#pragma GCC diagnostic ignored "-Wunused-parameter"
#pragma GCC diagnostic ignored "-Wunused-value"
#pragma GCC diagnostic ignored "-Wunused-variable"
#pragma GCC diagnostic ignored "-Wvla-parameter"
#endif
#endif

#include "twcc_undo.h"

/* --- Checks. Each takes an address, a size and a site, so that any fits any of the forms. --- */

#define TWC_CHECK_FUNCTION(name)                                                                   \
    TWC_INLINE void name(const volatile void *twc_at, twc_size twc_bytes,                          \
                         const char *twc_site __attribute__((__unused__)))

TWC_INLINE void twc_push_value(const volatile void *twc_at, twc_size twc_bytes)
{
    twc_word twc_value = 0;
    if (twc_bytes - 1 >= sizeof twc_value) {
        twc_tape_push_bytes(twc_at, twc_bytes);
        return;
    }
    __builtin_memcpy(&twc_value, (const void *)(twc_address)twc_at, twc_bytes);
    twc_tape_push(twc_value, (unsigned)twc_bytes * 8);
}

TWC_INLINE void twc_pop_value(const volatile void *twc_at, twc_size twc_bytes)
{
    twc_word twc_value;
    if (twc_bytes - 1 >= sizeof twc_value) {
        twc_tape_pop_bytes((void *)(twc_address)twc_at, twc_bytes);
        return;
    }
    twc_value = twc_tape_pop((unsigned)twc_bytes * 8);
    __builtin_memcpy((void *)(twc_address)twc_at, &twc_value, twc_bytes);
}

TWC_CHECK_FUNCTION(twc_check_guard)
{
    if (TWC_UNLIKELY(!twc_is_owned(twc_at) && !twc_is_on_stack(twc_at)))
        twc_foreign_write(twc_at, twc_bytes);
}

TWC_CHECK_FUNCTION(twc_check_log_state)
{
    twc_log(twc_at, twc_bytes);
}

TWC_CHECK_FUNCTION(twc_check_log)
{
    if (twc_is_owned(twc_at))
        twc_log(twc_at, twc_bytes);
    else if (TWC_UNLIKELY(!twc_is_on_stack(twc_at)))
        twc_foreign_write(twc_at, twc_bytes);
}

TWC_CHECK_FUNCTION(twc_check_save_state)
{
    twc_log(twc_at, twc_bytes);
    twc_push_value(twc_at, twc_bytes);
}

TWC_CHECK_FUNCTION(twc_check_save)
{
    if (twc_is_owned(twc_at))
        twc_check_save_state(twc_at, twc_bytes, twc_site);
    else if (TWC_UNLIKELY(!twc_is_on_stack(twc_at)))
        twc_foreign_write(twc_at, twc_bytes);
}

TWC_CHECK_FUNCTION(twc_check_read)
{
    twc_watch_read(twc_at, twc_bytes, twc_site);
}

TWC_CHECK_FUNCTION(twc_check_write)
{
    twc_watch_write(twc_at, twc_bytes, twc_site);
}

TWC_CHECK_FUNCTION(twc_check_update)
{
    twc_watch_read(twc_at, twc_bytes, twc_site);
    twc_watch_write(twc_at, twc_bytes, twc_site);
}

#define TWC_CHECKED(check, lvalue, site)                                                           \
    (*__extension__({                                                                              \
        __auto_type twc_at = &(lvalue);                                                            \
        check(twc_at, sizeof *twc_at, site);                                                       \
        twc_at;                                                                                    \
    }))

/* For an object that may be misaligned, or the bytes of it that hold a bit-field. A size of 0 means
 * all of it. */
#define TWC_CHECKED_PART(check, lvalue, offset, size, site)                                        \
    (__extension__({                                                                               \
         __auto_type twc_at = &(lvalue);                                                           \
         check((const volatile char *)twc_at + (offset), (size) ? (size) : sizeof *twc_at, site);  \
         (struct __attribute__((__packed__, __may_alias__)) {                                      \
             __typeof__(*twc_at) twc_object;                                                       \
         } *)twc_at;                                                                               \
     })->twc_object)

/* For an lvalue that may lie in a compound literal, which would die with a statement expression. */
#define TWC_CHECKED_IN_PLACE(check, lvalue, site)                                                  \
    (*(__typeof__(&(lvalue)))twc_checked(check, &(lvalue), sizeof(lvalue), site))

static __inline__ __attribute__((__unused__)) void *
twc_checked(void (*twc_check)(const volatile void *, twc_size, const char *),
            const volatile void *twc_at, twc_size twc_bytes, const char *twc_site)
{
    twc_check(twc_at, twc_bytes, twc_site);
    return (void *)(twc_address)twc_at;
}

/* The _STATE forms are for lvalues that are known to lie in the LP's state. */
#define TWC_GUARD(lvalue) TWC_CHECKED(twc_check_guard, lvalue, 0)
#define TWC_LOG(lvalue) TWC_CHECKED(twc_check_log, lvalue, 0)
#define TWC_LOG_STATE(lvalue) TWC_CHECKED(twc_check_log_state, lvalue, 0)
#define TWC_SAVE(lvalue) TWC_CHECKED(twc_check_save, lvalue, 0)
#define TWC_SAVE_STATE(lvalue) TWC_CHECKED(twc_check_save_state, lvalue, 0)
#define TWC_READ(lvalue, site) TWC_CHECKED(twc_check_read, lvalue, site)
#define TWC_WRITE(lvalue, site) TWC_CHECKED(twc_check_write, lvalue, site)
#define TWC_UPDATE(lvalue, site) TWC_CHECKED(twc_check_update, lvalue, site)
#define TWC_THREAD_LOCAL(name) (*(twc_thread_local_read(), &(name)))

/* Reports the write only once the value's own reads have been reported. */
#define TWC_ASSIGN(lvalue, value, site)                                                            \
    __extension__({                                                                                \
        __typeof__((void)0, lvalue) twc_value = (value);                                           \
        TWC_WRITE(lvalue, site) = twc_value;                                                       \
    })

/* --- Sums, which many LPs may make into one global. `sign` is + or -. --- */

#define TWC_SUM(lvalue, sign, amount, site)                                                        \
    __extension__({                                                                                \
        twc_word twc_amount = (twc_word)(amount);                                                  \
        __auto_type twc_at = &(lvalue);                                                            \
        twc_add_integer(twc_at, sizeof *twc_at, sign twc_amount, site);                            \
    })

#define TWC_REAL_KIND(value)                                                                       \
    (sizeof(value) == sizeof(float)    ? TWC_FLOAT                                                 \
     : sizeof(value) == sizeof(double) ? TWC_DOUBLE                                                \
                                       : TWC_LONG_DOUBLE)

#define TWC_REAL_SUM(lvalue, sign, amount, site)                                                   \
    __extension__({                                                                                \
        __auto_type twc_amount = +(amount);                                                        \
        __auto_type twc_at = &(lvalue);                                                            \
        __typeof__(*twc_at + twc_amount) twc_term = twc_amount;                                    \
        twc_add_real(twc_at, TWC_REAL_KIND(*twc_at), TWC_REAL_KIND(twc_term), sign twc_term,       \
                     site);                                                                        \
    })

/* Finds the target of an update before the update reads anything. */
#define TWC_WITH_TARGET(lvalue, update)                                                            \
    __extension__({                                                                                \
        __auto_type twc_target = &(lvalue);                                                        \
        update;                                                                                    \
    })

/* --- Calls --- */

/* A function in another file has clones only if twcc compiled that file. */
#define TWC_CLONE_OF(function, clone) ((clone) ? (clone) : (function))
#define TWC_CLONE_OR_STOP(function, clone, site, reason)                                           \
    ((clone) ? (clone) : (twc_irreversible(site, reason), (function)))

TWC_INLINE twc_function twc_callee(twc_function twc_plain, twc_variant twc_wanted,
                                   const char *twc_site)
{
    twc_function twc_clone = twc_clone_to_call(twc_plain, twc_wanted, twc_site);
    if (TWC_UNLIKELY(!twc_clone && twc_plain))
        twc_irreversible(twc_site, "calls an init handler through a pointer");
    return twc_clone ? twc_clone : twc_plain;
}

#define TWC_CLONE_AT(pointer, variant, site)                                                       \
    __extension__({                                                                                \
        __auto_type twc_plain = &*(pointer);                                                       \
        (__typeof__(twc_plain))twc_callee((twc_function)twc_plain, variant, site);                 \
    })

/* A handler's clones take it on trust that their first argument is LP state. */
TWC_INLINE void *twc_as_state(void *twc_state, const char *twc_site)
{
    if (TWC_UNLIKELY(twc_state && !twc_is_owned(twc_state)))
        twc_irreversible(twc_site, "calls a handler through a pointer, on memory that is no LP's");
    return twc_state;
}

/* A jump that starts and ends within one event is just control flow. */
TWC_INLINE void *twc_jump_buffer(void *twc_buffer, const char *twc_site, const char *twc_reason)
{
    if (!twc_is_on_stack(twc_buffer))
        twc_irreversible(twc_site, twc_reason);
    return twc_buffer;
}

/* Tells the runtime's function where it is called from. */
TWC_INLINE void twc_note_site(const char *twc_site)
{
    twc_thread.site = twc_site;
}

#define TWC_FROM(site, function) (twc_note_site(site), (function))

/* Bytes that a call will write, named by two of its arguments. The compiler chooses the
 * order of those, so whichever comes second makes the check. */
typedef struct {
    void (*twc_check)(const volatile void *, twc_size, const char *);
    const char *twc_site;
    const volatile void *twc_at;
    twc_size twc_bytes;
    int twc_known;
} twc_span;

TWC_INLINE void twc_span_learn(twc_span *twc_it)
{
    if (++twc_it->twc_known == 2 && twc_it->twc_at && twc_it->twc_bytes > 0)
        twc_it->twc_check(twc_it->twc_at, twc_it->twc_bytes, twc_it->twc_site);
}

TWC_INLINE void *twc_span_at(twc_span *twc_it, const volatile void *twc_at)
{
    twc_it->twc_at = twc_at;
    twc_span_learn(twc_it);
    return (void *)(twc_address)twc_at;
}

TWC_INLINE twc_size twc_span_size(twc_span *twc_it, twc_size twc_bytes)
{
    twc_it->twc_bytes = twc_bytes;
    twc_span_learn(twc_it);
    return twc_bytes;
}

#define TWC_WITH_SPAN(check, site, call)                                                           \
    __extension__({                                                                                \
        twc_span twc_bytes = {check, site, 0, 0, 0};                                               \
        call;                                                                                      \
    })
#define TWC_SPAN_AT(pointer) twc_span_at(&twc_bytes, (pointer))
#define TWC_SPAN_SIZE(size) twc_span_size(&twc_bytes, (size))

/* --- Forward and reverse code --- */

#define TWC_PUSH(variable)                                                                         \
    __extension__({                                                                                \
        __auto_type twc_copy = (variable);                                                         \
        twc_push_value(&twc_copy, sizeof twc_copy);                                                \
    })
#define TWC_POP(type)                                                                              \
    __extension__({                                                                                \
        __typeof__(type) twc_copy;                                                                 \
        twc_pop_value(&twc_copy, sizeof twc_copy);                                                 \
        twc_copy;                                                                                  \
    })
#define TWC_RESTORE(lvalue) twc_pop_value(&(lvalue), sizeof(lvalue))
#define TWC_RESTORE_PART(lvalue, offset, size)                                                     \
    twc_pop_value((const volatile char *)&(lvalue) + (offset), size)
#define TWC_SWAP(one, other)                                                                       \
    __extension__({                                                                                \
        __auto_type twc_held = (one);                                                              \
        (one) = (other);                                                                           \
        (other) = twc_held;                                                                        \
    })

/* The value of the latest draw. The stream ends up where it was. */
#define TWC_REDRAW(draw) (twc_undraw(1), (draw))

/* What reverse code passes in place of a pointer to a local, which is gone. */
#define TWC_NOT_OWNED ((void *)4096)

#define TWC_LOGGED_VALUE(expression)                                                               \
    __extension__({                                                                                \
        twc_log_mark twc_mark = twc_mark_log();                                                    \
        __auto_type twc_value = ((void)0, (expression));                                           \
        twc_tape_keep_log(twc_mark);                                                               \
        twc_value;                                                                                 \
    })

/* A count goes on the tape in octal digits, each with a bit that says whether more follow. */
TWC_INLINE void twc_push_count(twc_word twc_count)
{
    int twc_shift = (63 - __builtin_clzll(twc_count | 1)) / 3 * 3;
    twc_tape_push(twc_count >> twc_shift, 4);
    while ((twc_shift -= 3) >= 0)
        twc_tape_push((twc_count >> twc_shift & 7) | 8, 4);
}

TWC_INLINE twc_word twc_pop_count(void)
{
    twc_word twc_count = 0, twc_digit = 8;
    int twc_shift;
    for (twc_shift = 0; twc_digit & 8; twc_shift += 3) {
        twc_digit = twc_tape_pop(4);
        twc_count |= (twc_digit & 7) << twc_shift;
    }
    return twc_count;
}

/* --- Inlined everywhere, these would make a large file many times slower to compile. Such a file
 * calls a twin of each instead. --- */

#ifdef __OPTIMIZE__
#define TWC_APART static __attribute__((__noinline__, __unused__))
#else /* where nothing is inlined, and only `inline` keeps an unused function out of the object */
#define TWC_APART static __inline__ __attribute__((__unused__))
#endif

#define TWC_CHECK_APART(check)                                                                     \
    TWC_APART void check##_apart(const volatile void *twc_at, twc_size twc_bytes,                  \
                                 const char *twc_site)                                             \
    {                                                                                              \
        if (twc_bytes == 8)                                                                        \
            check(twc_at, 8, twc_site);                                                            \
        else if (twc_bytes == 4)                                                                   \
            check(twc_at, 4, twc_site);                                                            \
        else                                                                                       \
            check(twc_at, twc_bytes, twc_site);                                                    \
    }

TWC_CHECK_APART(twc_check_guard)
TWC_CHECK_APART(twc_check_log)
TWC_CHECK_APART(twc_check_log_state)
TWC_CHECK_APART(twc_check_save)
TWC_CHECK_APART(twc_check_save_state)

TWC_APART void twc_tape_push_apart(twc_word twc_value, unsigned twc_bits)
{
    twc_tape_push(twc_value, twc_bits);
}

TWC_APART void twc_push_value_apart(const volatile void *twc_at, twc_size twc_bytes)
{
    twc_push_value(twc_at, twc_bytes);
}

TWC_APART void twc_push_count_apart(twc_word twc_count)
{
    twc_push_count(twc_count);
}

/* --- What each file tells the runtime when the program starts --- */

#define TWC_CLONES(plain, guarded, logged, watched, forward, reverse)                              \
    {                                                                                              \
        {                                                                                          \
            (twc_function)(plain), (twc_function)(guarded), (twc_function)(logged),                \
                (twc_function)(watched), (twc_function)(forward), (twc_function)(reverse)          \
        }                                                                                          \
    }

/* An event type that the model names, for --mode=verify to say which never ran. */
typedef struct {
    int type;
    const char *name; /* the enumerator, or the number as text */
    const char *site;
} twc_event_type;

void twc_register_event_types(const twc_event_type *table, twc_size count);

#endif
