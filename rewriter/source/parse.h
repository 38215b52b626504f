/* Reads the preprocessed file into a unit. */
#ifndef TWCC_SOURCE_PARSE_H
#define TWCC_SOURCE_PARSE_H

#include "source/tree.h"

/* Reports why, if it fails. The unit must be freed either way. */
bool parse_unit(ast_unit *unit, const rewrite_job *job);
void free_unit(ast_unit *unit);

#endif
