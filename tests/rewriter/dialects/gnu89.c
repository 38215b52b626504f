/* C from before prototypes. Every function must be rewritten into something that compiles. */
char *malloc();
int counter;

bump(p, n) int *p;
{
    *p += n;
    later(p);
    free(malloc(3));
    return undeclared(p);
}

later(p) register int *p;
{
    ++*p;
}

static no_arguments()
{
    counter++;
}

void loops(int *p)
{
    int i;
    no_arguments();
    for (i = 0; i < 3; i++)
        p[i]++;
    while (*p)
        bump(p, -1);
}
