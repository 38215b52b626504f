/* Only the link shows which of these a handler reaches. */
#include <stdio.h>

long in_other_file(void);
long never_called(void);

long in_other_file(void)
{
    static long calls;
    calls = calls * 2 + 1;    /* 5: 'calls' is shared by all LPs */
    return getchar() + calls; /* 12: 'getchar' reads a file */
}

long never_called(void)
{
    return getchar();
}
