/* A message is an event as the kernel stores it. This file defines their total order, wide virtual
 * time: (time, priority, age, sender, sender's send count). Every message comes after the one whose
 * handler sent it, so all runs agree on the order whatever the threads do. */
#ifndef TWC_KERNEL_MESSAGE_H
#define TWC_KERNEL_MESSAGE_H

#include <math.h>
#include <stdalign.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    double time;
    int32_t priority;
    uint32_t age;
    uint64_t count;
    uint32_t from;
} twc_key;

typedef enum {
    TWC_PENDING,
    TWC_PROCESSED,
    TWC_PARKED,   /* waits with a suspended LP */
    TWC_CANCELLED /* freed when it leaves the queue */
} twc_status;

/* With up to 16 bytes of payload it is one cache line. Once sent, only `note` changes, and only the
 * receiver's worker touches that. */
typedef struct {
    double time;
    int32_t priority;
    uint32_t age;
    uint64_t count;
    uint32_t from, to;
    int32_t type;
    uint32_t size;
    uintptr_t note; /* a twc_status in the low bits; above them, what lazy cancellation keeps */
    alignas(max_align_t) unsigned char payload[];
} twc_message;

enum { TWC_STATUS_MASK = 3, TWC_MAX_PAYLOAD = 1 << 30 };

/* Set by the ROOT-Sim host, whose ties go by type and payload before age and sender. */
extern bool twc_ties_by_content;

static inline size_t twc_message_bytes(const twc_message *message)
{
    return sizeof *message + message->size;
}

static inline twc_status twc_status_of(const twc_message *message)
{
    return (twc_status)(message->note & TWC_STATUS_MASK);
}

static inline void twc_set_status(twc_message *message, twc_status status)
{
    message->note = (message->note & ~(uintptr_t)TWC_STATUS_MASK) | status;
}

/* Negative if a's type and payload come first: higher type, then shorter payload, then greater
 * bytes. */
int twc_compare_content(const twc_message *a, const twc_message *b);
bool twc_wins_tie(const twc_message *a, const twc_message *b);

static inline bool twc_comes_before(const twc_message *a, const twc_message *b)
{
    return a->time < b->time || (a->time == b->time && twc_wins_tie(a, b));
}

/* A place in the order that outlives its message. When ties go by content, several messages may
 * share one key, so it is a lower bound only. */
twc_key twc_key_of(const twc_message *message);
bool twc_key_less(const twc_key *a, const twc_key *b);

/* Before every message of that time. */
static inline twc_key twc_key_at(double time)
{
    return (twc_key){.time = time, .priority = INT32_MIN};
}

static inline bool twc_is_below(const twc_message *message, const twc_key *bound)
{
    if (message->time != bound->time)
        return message->time < bound->time;
    twc_key key = twc_key_of(message);
    return twc_key_less(&key, bound);
}

static inline void twc_lower_key(twc_key *key, const twc_key *other)
{
    if (twc_key_less(other, key))
        *key = *other;
}

/* What queues hold, so that ordering them does not touch the messages. Times are never negative, so
 * their bits order as integers. */
typedef struct {
    uint64_t time_bits;
    twc_message *message;
} twc_entry;

static inline uint64_t twc_time_bits(double time)
{
    uint64_t bits;
    memcpy(&bits, &time, sizeof bits);
    return bits;
}

static inline twc_entry twc_entry_of(twc_message *message)
{
    return (twc_entry){twc_time_bits(message->time), message};
}

static inline bool twc_entry_before(const twc_entry *a, const twc_entry *b)
{
    return a->time_bits < b->time_bits ||
           (a->time_bits == b->time_bits && twc_wins_tie(a->message, b->message));
}

#endif
