/* A model for the ROOT-Sim API, full of ties, with a heap, a state pointer that moves, and an end
 * that all LPs must agree on. */
#include <ROOT-Sim.h>

#include <inttypes.h>
#include <string.h>

enum { LPS = 12, RUMOURS_TO_HEAR = 60 };

typedef struct {
    uint64_t dice, digest;
    unsigned heard;
} villager;

static unsigned roll(villager *self, unsigned sides)
{
    self->dice = self->dice * 6364136223846793005U + 1442695040888963407U;
    return (unsigned)(self->dice >> 33) % sides;
}

static void tell(villager *self, simtime_t now)
{
    unsigned char words[3] = {(unsigned char)roll(self, 3), (unsigned char)roll(self, 3), 0};
    lp_id_t to = roll(self, LPS);
    simtime_t time = now + roll(self, 3);
    unsigned type = 10 + roll(self, 3);
    ScheduleNewEvent(to, time, type, words, 1 + roll(self, 3));
}

static void dispatch(lp_id_t me, simtime_t now, unsigned type, const void *payload, unsigned size,
                     void *state)
{
    villager *self = state;
    if (type == LP_INIT) {
        SetState(self = rs_calloc(1, sizeof *self));
        self->dice = me;
        tell(self, 1);
        tell(self, 1);
        if (me == 0) { /* sent in the reverse of the order in which they must run */
            ScheduleNewEvent(1, 0.5, 1, "a", 1);
            ScheduleNewEvent(2, 0.5, 2, "aa", 2);
            ScheduleNewEvent(3, 0.5, 2, "a", 1);
            ScheduleNewEvent(4, 0.5, 2, "b", 1);
        }
    } else if (type == LP_FINI) {
        printf("%" PRIu64 " heard %u: %" PRIx64 "\n", me, self->heard, self->digest);
        rs_free(self);
    } else if (type < 10) {
        printf("%u%.*s ", type, (int)size, (const char *)payload);
    } else {
        self->digest =
            self->digest * 1000003 + (uint64_t)type * size + *(const unsigned char *)payload;
        if (++self->heard % 7 == 0) {
            villager *moved = memcpy(rs_malloc(sizeof *moved), self, sizeof *moved);
            rs_free(self);
            SetState(self = moved);
            printf("%g: %" PRIu64 " moves\n", now, me);
        }
        tell(self, now);
    }
}

static bool has_heard_enough(lp_id_t me, const void *state)
{
    (void)me;
    return ((const villager *)state)->heard >= RUMOURS_TO_HEAR;
}

int main(void)
{
    struct simulation_configuration configuration = {
        .lps = LPS, .log_level = LOG_SILENT, .dispatcher = dispatch, .committed = has_heard_enough};
    return RootsimInit(&configuration) ? 1 : RootsimRun();
}
