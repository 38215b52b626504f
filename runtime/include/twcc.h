/* The model API of twcc. Write handlers as plain forward C; docs/api.md is the manual. */
#ifndef TWCC_H
#define TWCC_H

#include <stddef.h>
#include <stdint.h>

typedef uint64_t twc_id;
typedef double twc_time;

typedef struct {
    twc_time time;
    twc_id from, to;
    int type;
    size_t size;
    const void *data; /* max-aligned; valid until the handler returns */
} twc_event;

typedef struct {
    const char *name;
    size_t state_size;                      /* zeroed, max-aligned */
    void (*init)(void *state, twc_id self); /* optional; in id order, before any event */
    void (*event)(void *state, const twc_event *event);
    void (*finish)(void *state, twc_id self); /* optional; in id order, on committed state */
} twc_lp_type;

/* Model parameters. Declare them before twc_init, which reads --NAME=VALUE into the variable and
 * lists it under --help with its current value as the default. */
void twc_param_long(const char *name, long *variable, const char *help);
void twc_param_double(const char *name, double *variable, const char *help);
void twc_param_size(const char *name, size_t *variable, const char *help); /* 512, 32K, 1M */
void twc_param_string(const char *name, const char **variable, const char *help);

/* Removes the runtime's flags and the declared parameters from argv, and leaves the rest. */
void twc_init(int *argc, char **argv);
/* Ids count up from 0. Returns the first. */
twc_id twc_add_lps(const twc_lp_type *type, twc_id count);
/* Runs the events with time < end. Returns the exit status. */
int twc_run(twc_time end);

/* Both copy the data. */
void twc_send(twc_id to, twc_time delay, int type, const void *data, size_t size);
void twc_send_priority(twc_id to, twc_time delay, int priority, int type, const void *data,
                       size_t size);
/* The calling event is the last one committed. */
void twc_stop(void);

twc_time twc_now(void);
twc_id twc_self(void);
twc_id twc_lp_count(void);

/* The calling LP's random stream, fixed by --seed and the LP's id. Each call takes exactly one
 * step, which is what lets reverse code step back without saving anything. */
uint64_t twc_random(void);
double twc_uniform(void);           /* in (0, 1) */
uint64_t twc_below(uint64_t bound); /* in [0, bound) */
double twc_exponential(double mean);
double twc_normal(double mean, double deviation);

/* Calls action with a copy of the data when the calling event commits, in event order. The action
 * may do anything that cannot be undone, but must not use memory that handlers use. */
void twc_at_commit(void (*action)(const void *data, size_t size), const void *data, size_t size);

/* Says that code twcc cannot see is about to write these bytes. */
void twc_will_write(const volatile void *address, size_t size);

/* Annotations, placed before a declaration.
 *   TWC_IGNORE              leave this function or variable alone: it needs no undoing
 *   TWC_WRITES(2, 3)        this function writes, at argument 2, as many bytes as argument 3 says
 *   TWC_WRITES_BYTES(2, 16) this function writes 16 bytes at argument 2 */
#if defined __TWCC__ && !defined __TWCC_PLAIN__
#define TWC_IGNORE __attribute__((annotate("twc_ignore")))
#define TWC_ANNOTATE(...) __attribute__((annotate(#__VA_ARGS__)))
#define TWC_WRITES(pointer, size) TWC_ANNOTATE(twc_writes pointer size)
#define TWC_WRITES_BYTES(pointer, bytes) TWC_ANNOTATE(twc_writes_bytes pointer(bytes))
#else
#define TWC_IGNORE
#define TWC_WRITES(pointer, size)
#define TWC_WRITES_BYTES(pointer, bytes)
#endif

#endif
