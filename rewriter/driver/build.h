/* Carries out a command line. */
#ifndef TWCC_DRIVER_BUILD_H
#define TWCC_DRIVER_BUILD_H

#include "invocation.h"

/* Returns the exit status. */
int build(invocation *call);

#endif
