/* The API of ROOT-Sim 3, provided by twcc so that models written for it build unmodified. It covers
 * the release and the `synchronization` field of the development branch. docs/rootsim.md has the
 * differences. */
#ifndef TWCC_ROOT_SIM_H
#define TWCC_ROOT_SIM_H

/* Models rely on getting these from here. */
#include <float.h>
#include <limits.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

typedef double simtime_t;
typedef uint64_t lp_id_t;

#define SIMTIME_MAX DBL_MAX

enum rootsim_event { LP_INIT = 65534, LP_FINI };
enum log_level { LOG_TRACE, LOG_DEBUG, LOG_INFO, LOG_WARN, LOG_ERROR, LOG_FATAL, LOG_SILENT };
enum synchronization_algorithm { SERIAL = 1, TIME_WARP };

typedef void (*ProcessEvent_t)(lp_id_t lp, simtime_t time, unsigned type, const void *payload,
                               unsigned size, void *state);
/* Asked after each of the LP's events until it says yes. The run ends when every LP has. */
typedef bool (*CanEnd_t)(lp_id_t lp, const void *state);

/* The fields give defaults, which TWC_OPTIONS overrides. */
struct simulation_configuration {
    lp_id_t lps;
    unsigned n_threads;         /* 0: the cores available */
    simtime_t termination_time; /* 0: none */
    unsigned gvt_period;        /* ignored */
    enum log_level log_level;   /* above LOG_INFO is --quiet */
    FILE *logfile;              /* ignored */
    const char *stats_file;     /* ignored */
    unsigned ckpt_interval;     /* --interval, for --strategy=periodic */
    bool core_binding;          /* ignored */
    bool serial;
    ProcessEvent_t dispatcher;
    CanEnd_t committed;
    enum synchronization_algorithm synchronization;
};

/* Both return 0 on success. */
int RootsimInit(const struct simulation_configuration *configuration);
int RootsimRun(void);
/* From a handler, the calling event is the last. From elsewhere, the run stops as on Ctrl-C. */
void RootsimStop(void);

/* The time is absolute. */
void ScheduleNewEvent(lp_id_t to, simtime_t time, unsigned type, const void *payload,
                      unsigned size);
/* Sets the state pointer that the calling LP's later events get. */
void SetState(void *state);

void *rs_malloc(size_t size);
void *rs_calloc(size_t count, size_t size);
void *rs_realloc(void *memory, size_t size);
void rs_free(void *memory);

#endif
