/* Built with a plain compiler. */
#include "queue.h"

#include <string.h>

unsigned long scramble(unsigned long value)
{
    return value * 2654435761U;
}

void fill_bytes(void *start, int with, size_t size)
{
    memset(start, with, size);
}

int store_word(unsigned long value, unsigned long *into)
{
    *into = value;
    return 1;
}

void do_nothing(void *anything)
{
    (void)anything;
}

void overwrite(unsigned long *word)
{
    *word += 1;
}
