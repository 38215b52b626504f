#include "kernel/event_types.h"

#include "kernel/error.h"
#include "kernel/model.h"

#include <stdlib.h>

typedef struct {
    int type;
    const char *name;
    const char *site;
} twc_event_type;
void twc_register_event_types(const twc_event_type *table, twc_size count);

/* Some models use the type as a free integer. Past this many, only those in the source count. */
enum { MAX_UNNAMED_TYPES = 256 };

typedef struct {
    twc_event_type named; /* has no name if it was only seen in a message */
    bool ran;
} known_type;

static TWC_ARRAY(known_type) types;
static size_t unnamed_types;
static bool *kinds_run;

static known_type *find(int type)
{
    for (size_t i = 0; i < types.count; i++)
        if (types.items[i].named.type == type)
            return &types.items[i];
    return NULL;
}

void twc_register_event_types(const twc_event_type *table, twc_size count)
{
    for (size_t i = 0; i < count; i++)
        if (!find(table[i].type))
            TWC_APPEND(types) = (known_type){table[i], false};
}

void twc_note_event_sent(const twc_message *message)
{
    if (unnamed_types < MAX_UNNAMED_TYPES && !find(message->type)) {
        unnamed_types++;
        TWC_APPEND(types) = (known_type){.named.type = message->type};
    }
}

void twc_note_event_run(const twc_message *message)
{
    known_type *known = find(message->type);
    if (known)
        known->ran = true;
    if (!kinds_run)
        kinds_run = twc_allocate(twc_model.kind_count, sizeof *kinds_run);
    kinds_run[twc_model.lps[message->to].kind] = true;
}

void twc_list_events_never_run(void)
{
    for (size_t i = 0; i < types.count; i++) {
        const twc_event_type *named = &types.items[i].named;
        if (types.items[i].ran)
            continue;
        if (named->name)
            twc_say("note", "%s: event type %d (%s) never ran, so it was not verified", named->site,
                    named->type, named->name);
        else
            twc_say("note", "event type %d never ran, so it was not verified", named->type);
    }
    for (uint32_t kind = 0; kind < twc_model.kind_count; kind++)
        if (!kinds_run || !kinds_run[kind])
            twc_say("note", "LP type '%s' never ran an event, so it was not verified",
                    twc_kind_name(&twc_model.kinds[kind]));
}
