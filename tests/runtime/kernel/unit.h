/* CMocka, with the headers that it expects to come first. */
#ifndef TWC_TESTS_KERNEL_UNIT_H
#define TWC_TESTS_KERNEL_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#endif
