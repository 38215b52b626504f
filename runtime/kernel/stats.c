#include "kernel/stats.h"

#include "kernel/clock.h"
#include "kernel/error.h"
#include "kernel/flag.h"
#include "kernel/model.h"
#include "kernel/options.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

twc_statistics twc_stats = {.threads = 1, .ranks = 1};

static const struct {
    const char *name, *phrase;
} endings[] = {
    [TWC_REACHED_END] = {"end", "reached the end time"},
    [TWC_RAN_OUT] = {"exhausted", "ran out of events at time"},
    [TWC_STOPPED] = {"stopped", "stopped by twc_stop at time"},
    [TWC_ALL_VOTED] = {"agreed", "every LP could end at time"},
    [TWC_INTERRUPTED] = {"interrupted", "interrupted at time"},
    [TWC_FAILED] = {"failed", "failed at time"},
};

static FILE *file;

void twc_add_counters(twc_counters *total, const twc_counters *part)
{
#define X(name) total->name += part->name;
    TWC_COUNTERS(X)
#undef X
#define X(name) total->name##_ns += part->name##_ns;
    TWC_ACTIVITIES(X)
#undef X
}

void twc_stats_open(void)
{
    file = twc_options.stats_path ? fopen(twc_options.stats_path, "we") : NULL;
    if (twc_options.stats_path && !file)
        twc_die(TWC_EXIT_USAGE, "--stats: cannot write '%s': %m", twc_options.stats_path);
}

static double run_seconds(void)
{
    return twc_stats.seconds > 0 || twc_stats.started == 0 ? twc_stats.seconds
                                                           : twc_seconds() - twc_stats.started;
}

/* Not getrusage, whose figure includes the program that started this one. */
static uint64_t peak_resident_bytes(void)
{
    uint64_t kibibytes = 0;
    char line[128];
    FILE *status = fopen("/proc/self/status", "re");
    if (!status)
        return 0;
    while (fgets(line, sizeof line, status))
        if (!strncmp(line, "VmHWM:", 6))
            kibibytes = strtoull(line + 6, NULL, 10);
    fclose(status);
    return kibibytes * 1024;
}

/* JSON wants a decimal point, whatever locale the model has set. */
static void write_real(const char *name, double value)
{
    char text[40];
    snprintf(text, sizeof text, "%.17g", value);
    for (char *c = text; *c; c++)
        if (*c == ',')
            *c = '.';
    fprintf(file, "  \"%s\": %s,\n", name, text);
}

static void write_count(const char *name, uint64_t value)
{
    fprintf(file, "  \"%s\": %" PRIu64 ",\n", name, value);
}

static void write_name(const char *name, const char *value)
{
    fprintf(file, "  \"%s\": \"%s\",\n", name, value);
}

bool twc_stats_write(void)
{
    if (!file)
        return true;
    fputs("{\n", file);
    write_name("mode", twc_mode_names[twc_options.mode]);
    write_name("strategy", twc_options.strategy->name);
    write_name("cancel", twc_cancel_names[twc_options.cancel]);
    write_name("scheduler", twc_scheduler_names[twc_options.scheduler]);
    write_name("ended", endings[twc_stats.ending].name);
    write_count("threads", twc_stats.threads);
    write_count("ranks", twc_stats.ranks);
#define X(name) write_count(#name, twc_stats.counters.name);
    TWC_COUNTERS(X)
#undef X
    write_count("gvt_rounds", twc_stats.gvt_rounds);
    write_count("rebalances", twc_stats.rebalances);
    write_count("peak_memory", (uint64_t)twc_stats.peak_memory);
    write_count("peak_rss", peak_resident_bytes());
    write_real("end_time", twc_stats.end_time);
    write_real("seconds", run_seconds());
#define X(name) write_real(#name "_seconds", twc_stats.counters.name##_ns * 1e-9);
    TWC_ACTIVITIES(X)
#undef X
    fprintf(file, "  \"serialised\": %s\n}\n", twc_stats.serialised ? "true" : "false");
    bool written = !ferror(file);
    written = fclose(file) == 0 && written;
    file = NULL;
    if (!written)
        twc_say("error", "--stats: cannot write '%s': %m", twc_options.stats_path);
    return written;
}

static double efficiency(uint64_t committed, uint64_t rolled_back)
{
    return rolled_back ? 100 * (double)committed / (double)(committed + rolled_back) : 100;
}

void twc_show_progress(double time, uint64_t committed, uint64_t rolled_back)
{
    static double shown;
    double seconds = run_seconds();
    if (seconds < shown + 0.2 || twc_options.quiet)
        return;
    shown = seconds;
    if (!isatty(STDERR_FILENO))
        return;
    char share[32] = "", line[160];
    if (twc_model.end < 1e300)
        snprintf(share, sizeof share, " (%.0f%%)", 100 * fmin(time / twc_model.end, 1));
    /* The cursor goes back to the start, so that the model's next line covers this one. */
    snprintf(line, sizeof line, "time %.6g%s, %.3g events/s, %.0f%% efficient\r", time, share,
             (double)committed / seconds, efficiency(committed, rolled_back));
    twc_show_status(line);
}

void twc_print_summary(void)
{
    twc_show_status("");
    if (twc_options.quiet)
        return;
    const twc_counters *counters = &twc_stats.counters;
    fprintf(stderr, "twcc: %s %.15g: %" PRIu64 " events in %.3g s (%.3g M/s), peak memory %s\n",
            endings[twc_stats.ending].phrase,
            twc_stats.ending == TWC_REACHED_END ? twc_model.end : twc_stats.end_time,
            counters->committed, twc_stats.seconds,
            (double)counters->committed / twc_stats.seconds / 1e6,
            twc_format_size((size_t)twc_stats.peak_memory).text);
    if (twc_options.mode == TWC_OPTIMISTIC)
        fprintf(stderr, "twcc: strategy %s, %u thread%s: %" PRIu64 " rollbacks, %.1f%% efficient\n",
                twc_options.strategy->name, twc_stats.threads * twc_stats.ranks,
                twc_stats.threads * twc_stats.ranks == 1 ? "" : "s", counters->rollbacks,
                efficiency(counters->committed, counters->rolled_back));
}
