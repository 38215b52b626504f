/* Two kinds of LP that want opposite strategies. A sensor has a small state and rewrites all of it
 * many times in an event, so it is cheap to checkpoint and dear to log. An archive has a large
 * state and writes a word of it, so the reverse holds. Readings go from one kind to the other. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <twcc.h>

#include "../common/sample.h"

enum { TAPS = 32 };

static long sensors = 256;
static long archives = 64;
static long population = 4;
static long passes = 4;
static size_t archive_size = (size_t)256 * 1024;
static double archived = 0.25;
static double duration = 4000;

typedef struct {
    double taps[TAPS];
} sensor;

static size_t record_count;
static uint64_t checksum;

static void send_reading(twc_id to, double reading)
{
    twc_send(to, 0.1 + twc_exponential(0.9), 0, &reading, sizeof reading);
}

static void sensor_init(void *state, twc_id self)
{
    (void)state;
    for (long i = 0; i < population; i++)
        send_reading(self, twc_uniform());
}

static void sensor_event(void *state, const twc_event *event)
{
    sensor *filter = state;
    double reading = *(const double *)event->data + twc_uniform();
    for (long pass = 0; pass < passes; pass++)
        for (int tap = 0; tap < TAPS; tap++)
            filter->taps[tap] = 0.75 * filter->taps[tap] + reading * tap * (0.125 / TAPS);
    twc_id to = event->to;
    if (twc_uniform() < archived)
        to = (twc_id)sensors + twc_below((uint64_t)archives);
    send_reading(to, filter->taps[TAPS - 1]);
}

static void sensor_finish(void *state, twc_id self)
{
    const sensor *filter = state;
    uint64_t hash = self;
    for (int tap = 0; tap < TAPS; tap++)
        hash = mix(hash, time_bits(filter->taps[tap]));
    checksum += hash;
}

static void archive_init(void *state, twc_id self)
{
    (void)self;
    memset(state, 1, archive_size);
}

static void archive_event(void *state, const twc_event *event)
{
    uint64_t *records = state;
    double reading = *(const double *)event->data;
    uint64_t *record = &records[twc_below(record_count)];
    *record = mix(*record, time_bits(reading));
    send_reading(twc_below((uint64_t)sensors), reading);
}

static void archive_finish(void *state, twc_id self)
{
    checksum += mix_words(self, state, record_count);
    if (self == twc_lp_count() - 1)
        printf("checksum %016" PRIx64 "\n", checksum);
}

int main(int argc, char **argv)
{
    twc_param_long("sensors", &sensors, "small LPs that write much");
    twc_param_long("archives", &archives, "large LPs that write little");
    twc_param_long("population", &population, "readings that start at each sensor");
    twc_param_long("passes", &passes, "times that an event rewrites a sensor's state");
    twc_param_size("archive-size", &archive_size, "bytes of state in an archive");
    twc_param_double("archived", &archived, "share of a sensor's readings that go to an archive");
    twc_param_double("duration", &duration, "simulated time");
    twc_init(&argc, argv);
    require_no_arguments(argc, argv);
    require(sensors > 0 && archives > 0, "--sensors and --archives must be positive");
    require(archive_size >= sizeof(uint64_t), "--archive-size must be at least 8");
    record_count = archive_size / sizeof(uint64_t);

    twc_lp_type sensor_type = {"sensor", sizeof(sensor), sensor_init, sensor_event, sensor_finish};
    twc_lp_type archive_type = {"archive", archive_size, archive_init, archive_event,
                                archive_finish};
    twc_add_lps(&sensor_type, (twc_id)sensors);
    twc_add_lps(&archive_type, (twc_id)archives);
    return twc_run(duration);
}
