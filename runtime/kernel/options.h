/* The flags of a built model, from TWC_OPTIONS and then the command line. */
#ifndef TWC_KERNEL_OPTIONS_H
#define TWC_KERNEL_OPTIONS_H

#include "state/strategy.h"

typedef enum { TWC_OPTIMISTIC, TWC_SEQUENTIAL, TWC_VERIFY } twc_mode;
typedef enum { TWC_AGGRESSIVE, TWC_LAZY, TWC_VECTOR } twc_cancellation;
typedef enum { TWC_STF, TWC_SVT, TWC_ROUND_ROBIN } twc_scheduler;

enum { TWC_MAX_THREADS = 1024 };

/* Indexed by the enums above, and ending with a null. */
extern const char *const twc_mode_names[], *const twc_cancel_names[], *const twc_scheduler_names[];

typedef struct {
    twc_mode mode;
    twc_cancellation cancel;
    twc_scheduler scheduler;
    const twc_strategy *strategy;
    long threads;          /* 0: the cores available */
    size_t memory;         /* 0: no cap */
    long salvage;          /* 0: adaptive */
    long max_dependencies; /* vector cancellation's K */
    uint64_t seed, chaos_seed;
    bool chaos, quiet;
    double end; /* NaN: the model's */
    const char *stats_path;
    const char *command; /* the program and the model's own arguments, quoted for a shell */
} twc_settings;

extern twc_settings twc_options;

/* Reads TWC_OPTIONS, unless twc_init has. A host may change the defaults before this. */
void twc_read_environment(void);

#endif
