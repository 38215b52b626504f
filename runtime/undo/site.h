/* Small numbers for sites, so that one fits in a cell of the shadow. */
#ifndef TWC_UNDO_SITE_H
#define TWC_UNDO_SITE_H

#include <stdint.h>

/* 0 stands for null, and for any site once the table is full. */
typedef uint16_t twc_site_id;

twc_site_id twc_site_id_of(const char *site);
const char *twc_site_name(twc_site_id id);

/* "PHRASE at SITE" as a string that lives for ever, or just the phrase. */
const char *twc_phrase_at(const char *phrase, const char *site);

#endif
