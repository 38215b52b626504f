/* Each site's sums are held until an example says otherwise, and then the site's nearest example
 * decides. One example thus demotes a whole array of slots, and a helper that serves both slots and
 * accumulators needs a few for each boundary between them. */
#include "undo/demotion.h"

#include "undo/obstacle.h"

#include <pthread.h>

enum { MOST_EXAMPLES = 1024, MOST_RESTARTS = 256 };

typedef struct {
    const char *site;
    uintptr_t address;
    twc_sum_role role;
} example;

static example examples[MOST_EXAMPLES];
static _Atomic size_t example_count;

static pthread_mutex_t learning = PTHREAD_MUTEX_INITIALIZER;
static bool wants_restart;
static unsigned restarts;

twc_sum_role twc_guess_role(const char *site, uintptr_t address)
{
    twc_sum_role role = TWC_ACCUMULATOR;
    uintptr_t nearest = UINTPTR_MAX;
    size_t count = atomic_load(&example_count);
    for (const example *seen = examples; seen < examples + count; seen++) {
        uintptr_t distance =
            address > seen->address ? address - seen->address : seen->address - address;
        if (seen->site == site && distance < nearest) {
            nearest = distance;
            role = seen->role;
        }
    }
    return role;
}

static bool learn(example lesson)
{
    size_t count = atomic_load(&example_count);
    if (restarts >= MOST_RESTARTS || count == MOST_EXAMPLES)
        return false;
    for (const example *seen = examples; seen < examples + count; seen++)
        if (seen->address == lesson.address && seen->role != lesson.role)
            return false;
    /* Many LPs can meet the same mistake before the host starts again. */
    if (twc_guess_role(lesson.site, lesson.address) != lesson.role) {
        examples[count] = lesson;
        atomic_store(&example_count, count + 1);
    }
    wants_restart = true;
    return true;
}

bool twc_learn_role(const char *site, uintptr_t address, twc_sum_role role)
{
    bool was_busy = twc_begin_busy();
    pthread_mutex_lock(&learning);
    bool learned = learn((example){.site = site, .address = address, .role = role});
    pthread_mutex_unlock(&learning);
    twc_end_busy(was_busy);
    return learned;
}

void twc_demotion_restart(void)
{
    pthread_mutex_lock(&learning);
    restarts += wants_restart;
    wants_restart = false;
    pthread_mutex_unlock(&learning);
}
