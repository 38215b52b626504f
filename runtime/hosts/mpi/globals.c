#include "hosts/mpi/globals.h"

#include "hosts/mpi/places.h"
#include "undo/owned.h"
#include "undo/ranges.h"
#include "undo/shadow.h"

typedef enum { END, CERTAIN_WRITE, SPECULATIVE_WRITE, SUMS } change;

static twc_ranges written;

void twc_note_global_write(uintptr_t address, size_t size)
{
    twc_ranges_add(&written, address, size);
}

void twc_warn_of_private_memory(const char *site)
{
    static bool warned;
    if (!warned)
        twc_say("warning",
                "%s: changes memory that main did not get from malloc, so other ranks will not see "
                "the change",
                site ? site : "a handler");
    warned = true;
}

/* The bytes, and then (offset + 1, place) for each pointer among them, ending with 0. */
static void pack_contents(twc_packet *packet, uintptr_t address, size_t size)
{
    twc_packet_put(packet, (const void *)address, size);
    for (size_t at = -address % sizeof(uintptr_t); at + sizeof(uintptr_t) <= size;
         at += sizeof(uintptr_t)) {
        twc_place target = twc_place_of(*(const uintptr_t *)(address + at), 0);
        if (target) {
            twc_packet_put_number(packet, at + 1);
            twc_packet_put_number(packet, target);
        }
    }
    twc_packet_put_number(packet, 0);
}

static void unpack_contents(twc_packet *packet, unsigned char *address, size_t size)
{
    const void *bytes = twc_packet_get(packet, size);
    if (address)
        memcpy(address, bytes, size);
    for (uint64_t after = 0; (after = twc_packet_get_number(packet));) {
        void *target = twc_address_of(twc_packet_get_number(packet));
        if (address)
            memcpy(address + after - 1, (void *)&target, sizeof target);
    }
}

static bool pack_change(twc_packet *packet, change kind, uintptr_t address, size_t size)
{
    twc_place place = twc_place_of(address, size);
    if (!place)
        return false;
    twc_packet_put_number(packet, kind);
    twc_packet_put_number(packet, place);
    twc_packet_put_number(packet, size);
    if (kind != SUMS)
        pack_contents(packet, address, size);
    return true;
}

static bool is_summed(twc_history history)
{
    return history == TWC_SUMMED_BY_ONE || history == TWC_SUMMED_BY_MANY;
}

static void pack_marked(uintptr_t address, size_t size, twc_mark mark, void *packet)
{
    if (mark.history <= TWC_READ_BY_MANY || twc_is_in_owned_region((const void *)address))
        return;
    if (!pack_change(packet, is_summed(mark.history) ? SUMS : SPECULATIVE_WRITE, address, size))
        twc_warn_of_private_memory(mark.site);
}

void twc_globals_pack(twc_packet *packet, bool after_stretch)
{
    if (after_stretch)
        twc_shadow_visit(pack_marked, packet);
    for (size_t i = 0; i < written.count; i++)
        pack_change(packet, CERTAIN_WRITE, written.range[i].start,
                    written.range[i].end - written.range[i].start);
    written.count = 0;
    twc_packet_put_number(packet, END);
}

static bool clashes(change kind, uintptr_t address, size_t size, twc_hindrance *clash)
{
    for (size_t at = 0; at < size; at++) {
        twc_mark mark = twc_shadow_mark_at(address + at);
        if (mark.history != TWC_UNTOUCHED && !(kind == SUMS && is_summed(mark.history))) {
            *clash =
                (twc_hindrance){TWC_SHARED_STATE, mark.site, "an LP on another rank changes it"};
            return true;
        }
    }
    return false;
}

bool twc_globals_unpack(twc_packet *packet, twc_hindrance *clash)
{
    bool clashed = false;
    for (change kind = END; (kind = (change)twc_packet_get_number(packet));) {
        unsigned char *address = twc_address_of(twc_packet_get_number(packet));
        size_t size = twc_packet_get_number(packet);
        if (address && kind != CERTAIN_WRITE && !clashed)
            clashed = clashes(kind, (uintptr_t)address, size, clash);
        if (kind != SUMS)
            unpack_contents(packet, address, size);
    }
    return !clashed;
}
