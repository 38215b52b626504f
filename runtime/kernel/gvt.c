#include "kernel/gvt.h"

twc_report twc_empty_report(void)
{
    twc_key never = twc_key_at(INFINITY);
    return (twc_report){
        .floor = never, .last_vote = -INFINITY, .details = {.suspended = never, .starved = never}};
}

void twc_combine_reports(twc_report *total, const twc_report *part)
{
    twc_lower_key(&total->floor, &part->floor);
    total->last_vote = part->last_vote > total->last_vote ? part->last_vote : total->last_vote;
    total->peak += part->peak;
    total->halt |= part->halt;
    if (!part->detailed)
        return;
    total->detailed = true;
    twc_lower_key(&total->details.suspended, &part->details.suspended);
    if (twc_key_less(&part->details.starved, &total->details.starved) ||
        (!twc_key_less(&total->details.starved, &part->details.starved) &&
         part->details.starved_worker < total->details.starved_worker)) {
        total->details.starved = part->details.starved;
        total->details.starved_worker = part->details.starved_worker;
        total->details.wanted = part->details.wanted;
    }
    total->details.used += part->details.used;
    total->details.quota += part->details.quota;
    total->details.uncommitted += part->details.uncommitted;
}

void twc_publish_report(twc_report_board *board, uint32_t round, const twc_report *report)
{
    memcpy(&board->copies[round % 2].report, report,
           report->detailed ? sizeof *report : offsetof(twc_report, details));
    atomic_store_explicit(&board->copies[round % 2].round, round, memory_order_release);
}

bool twc_gather_reports(const twc_report_board *boards, uint32_t count, uint32_t round,
                        uint32_t *next, twc_report *total)
{
    for (; *next < count; ++*next)
        if (atomic_load_explicit(&boards[*next].copies[round % 2].round, memory_order_acquire) !=
            round)
            return false;
    *next = 0;
    *total = twc_empty_report();
    for (uint32_t i = 0; i < count; i++)
        twc_combine_reports(total, &boards[i].copies[round % 2].report);
    return true;
}

twc_halt twc_judge_round(const twc_report *total, double end, twc_key *gvt)
{
    twc_key cut = total->floor;
    twc_halt halt = total->halt ? TWC_HALT_ASKED : TWC_GO_ON;
    if (total->details.suspended.time < end && !twc_key_less(&cut, &total->details.suspended)) {
        cut = total->details.suspended;
        halt = TWC_HALT_SUSPENDED;
    } else if (cut.time >= end) {
        halt = TWC_HALT_FINISHED;
    }
    /* The run ends among the events of that time, and the sequential kernel finds exactly where. */
    if (total->last_vote <= cut.time && total->last_vote < INFINITY) {
        cut = twc_key_at(total->last_vote);
        halt = TWC_HALT_VOTED;
    }
    if (twc_key_less(gvt, &cut))
        *gvt = cut;
    return halt;
}
