/* Messages on stderr, and allocation that ends the run rather than return null. */
#ifndef TWC_KERNEL_ERROR_H
#define TWC_KERNEL_ERROR_H

#include <stdbool.h>
#include <stddef.h>

enum { TWC_EXIT_FAILURE = 1, TWC_EXIT_USAGE = 2, TWC_EXIT_INTERRUPTED = 130 };

/* While it is set, messages are left to another process that has the same to say. */
extern bool twc_muted;

/* Prints one line, "twcc: LEVEL: ...", after flushing the model's output. */
__attribute__((format(printf, 2, 3))) void twc_say(const char *level, const char *format, ...);
__attribute__((format(printf, 2, 3))) _Noreturn void twc_die(int status, const char *format, ...);

/* Replaces the progress line, which the next message erases. */
void twc_show_status(const char *text);

/* Zeroed and aligned to a cache line. Release with free. */
void *twc_allocate(size_t count, size_t size);
/* Returns `items` with room for at least `needed` of them. */
void *twc_reserve(void *items, size_t *capacity, size_t needed, size_t item_size);

#define TWC_ARRAY(type)                                                                            \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }

/* The new last item of a TWC_ARRAY, to be assigned. */
#define TWC_APPEND(array)                                                                          \
    (*(__builtin_expect((array).count == (array).capacity, 0)                                      \
           ? (void)((array).items =                                                                \
                        twc_reserve((array).items, &(array).capacity, (array).count + 1,           \
                                    sizeof(__typeof__(*(array).items))))                           \
           : (void)0,                                                                              \
       &(array).items[(array).count++]))

#endif
