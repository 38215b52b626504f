/* The log's format, for the parts of the undo layer that walk it. */
#ifndef TWC_UNDO_LOG_H
#define TWC_UNDO_LOG_H

#include "undo/thread.h"

/* 0 for the entry that closes a run. */
static inline size_t twc_entry_size(const twc_log_entry *entry)
{
    return entry->place >> TWC_LOG_SIZE_SHIFT;
}

static inline uintptr_t twc_entry_address(const twc_log_entry *entry)
{
    return entry->place & (((twc_word)1 << TWC_LOG_SIZE_SHIFT) - 1);
}

/* The entries that a run's bytes fill. */
static inline size_t twc_run_entries(size_t bytes)
{
    return bytes / sizeof(twc_log_entry) + (bytes % sizeof(twc_log_entry) != 0);
}

/* Makes room for more entries, whatever the speculation limit. */
void twc_log_reserve(size_t entries);

#endif
