/* A site's number is its slot in a lock-free hash table of addresses. */
#include "undo/site.h"

#include "undo/obstacle.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SITE_BITS = 16, SITES = 1 << SITE_BITS, LONGEST_PROBE = 64 };

typedef struct sentence {
    struct sentence *next;
    const char *phrase, *site;
    char text[];
} sentence;

static _Atomic(const char *) sites[SITES];
static sentence *sentences;
static pthread_mutex_t sentences_lock = PTHREAD_MUTEX_INITIALIZER;

twc_site_id twc_site_id_of(const char *site)
{
    twc_site_id id = (twc_site_id)((uintptr_t)site * TWC_STREAM_STEP >> (64 - SITE_BITS));
    for (int probe = 0; site && probe < LONGEST_PROBE; probe++, id++) {
        if (id == 0)
            continue;
        const char *present = atomic_load(&sites[id]);
        if (!present && atomic_compare_exchange_strong(&sites[id], &present, site))
            return id;
        if (present == site)
            return id;
    }
    return 0;
}

const char *twc_site_name(twc_site_id id)
{
    return atomic_load(&sites[id]);
}

static const char *find_or_make_sentence(const char *phrase, const char *site)
{
    for (const sentence *known = sentences; known; known = known->next)
        if (known->phrase == phrase && known->site == site)
            return known->text;
    size_t size = strlen(phrase) + sizeof " at " + strlen(site);
    sentence *made = malloc(sizeof *made + size);
    if (!made)
        return phrase;
    *made = (sentence){.next = sentences, .phrase = phrase, .site = site};
    snprintf(made->text, size, "%s at %s", phrase, site);
    sentences = made;
    return made->text;
}

const char *twc_phrase_at(const char *phrase, const char *site)
{
    if (!site)
        return phrase;
    bool was_busy = twc_begin_busy();
    pthread_mutex_lock(&sentences_lock);
    const char *text = find_or_make_sentence(phrase, site);
    pthread_mutex_unlock(&sentences_lock);
    twc_end_busy(was_busy);
    return text;
}
