/* What the results say: which rows lead, and which flags to use. */
#ifndef TWCC_COMPARE_VERDICT_H
#define TWCC_COMPARE_VERDICT_H

#include "study.h"

typedef enum { STANDING_BEHIND, STANDING_TIED, STANDING_FASTEST } standing;

/* Among the rows of its point. */
standing standing_of(const study *results, const study_point *point, const study_row *row);
/* "fastest", "tie", "went sequential" or a combination; for a failed row, its problem. */
const char *remark_on(const study *results, const study_point *point, const study_row *row);

/* There is one for a plain comparison or a sweep of a tuning flag. A sweep that changes the
 * model's work has one for each point. */
typedef struct {
    const char *condition; /* the point's flag, if the advice holds only there */
    char *flags;
    char *reason; /* a sentence or two */
} advice;

/* An array of advice, without the cases where no run succeeded. */
GArray *advise(const study *results);

/* Paragraphs on what went wrong, or an empty string. */
char *describe_problems(const study *results);

#endif
