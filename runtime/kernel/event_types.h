/* For --mode=verify: which of the model's event types and LP types never ran, and so went
 * unchecked. */
#ifndef TWC_KERNEL_EVENT_TYPES_H
#define TWC_KERNEL_EVENT_TYPES_H

#include "kernel/message.h"

void twc_note_event_sent(const twc_message *message);
void twc_note_event_run(const twc_message *message);
void twc_list_events_never_run(void);

#endif
