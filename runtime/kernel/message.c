#include "kernel/message.h"

bool twc_ties_by_content;

int twc_compare_content(const twc_message *a, const twc_message *b)
{
    if (a->type != b->type)
        return (uint32_t)a->type > (uint32_t)b->type ? -1 : 1;
    if (a->size != b->size)
        return a->size < b->size ? -1 : 1;
    return memcmp(b->payload, a->payload, a->size);
}

bool twc_wins_tie(const twc_message *a, const twc_message *b)
{
    if (a->priority != b->priority)
        return a->priority < b->priority;
    int content = twc_ties_by_content ? twc_compare_content(a, b) : 0;
    if (content)
        return content < 0;
    if (a->age != b->age)
        return a->age < b->age;
    return a->from != b->from ? a->from < b->from : a->count < b->count;
}

twc_key twc_key_of(const twc_message *message)
{
    if (twc_ties_by_content)
        return (twc_key){message->time, message->priority, ~(uint32_t)message->type, 0, 0};
    return (twc_key){message->time, message->priority, message->age, message->count, message->from};
}

bool twc_key_less(const twc_key *a, const twc_key *b)
{
    if (a->time != b->time)
        return a->time < b->time;
    if (a->priority != b->priority)
        return a->priority < b->priority;
    if (a->age != b->age)
        return a->age < b->age;
    return a->from != b->from ? a->from < b->from : a->count < b->count;
}
