/* Each line that must draw a warning says so, with the column and a pattern for the message. */
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/utsname.h>
#include <time.h>
#include <twcc.h>

long in_other_file(void);

static jmp_buf way_out;
static long last_seen, next_id, total, slots[4], first_only;
static struct {
    long count, largest;
} summary;
static _Thread_local void *context;
static TWC_IGNORE long debugging;

static void through_pointer(long *state)
{
    *state = clock(); /* 14: 'clock' reads */
}

static void (*const action)(long *) = through_pointer;

static void print_time(const void *data, size_t size)
{
    printf("%p %zu %ld\n", data, size, (long)time(NULL));
}

static void start(void *state, twc_id self)
{
    FILE *input = fopen("input", "r");
    if (input && fread(state, 1, 1, input) + (size_t)fclose(input))
        last_seen = (long)self;
}

static void handle(void *state, const twc_event *event)
{
    long *own = state;
    char line[8];
    struct utsname system;
    *own = time(NULL);                   /* 12: 'time' reads */
    if (fgets(line, sizeof line, stdin)) /* 9: 'fgets' reads a file */
        longjmp(way_out, 1);             /* 9: 'longjmp' uses a buffer from outside */
    __asm__("nop; nop");                 /* 5: inline assembly */
    uname(&system);                      /* 5: 'uname' was not compiled by twcc */
    last_seen = *own;                    /* 5: 'last_seen' is shared by all LPs */
    *own += next_id++;                   /* 13: 'next_id' is shared by all LPs */
    if (*own > summary.largest)
        summary.largest = *own; /* 9: 'summary.largest' is shared by all LPs */
    static char scratch[8];
    snprintf(scratch, sizeof scratch, "%s", ""); /* 14: 'scratch' is shared by all LPs */
    action(own);
    *own += in_other_file();

    total += *own;
    total = total + 1;
    summary.count++;
    slots[event->to] = *own;
    if (event->to == 0)
        first_only = *own;
    context = state;
    debugging = *own;
    __asm__ volatile("" ::: "memory");
    twc_at_commit(print_time, NULL, 0);
}

int main(int argc, char **argv)
{
    twc_init(&argc, argv);
    if (setjmp(way_out))
        return (int)time(NULL);
    twc_lp_type type = {"hazards", sizeof(long), start, handle, NULL};
    twc_add_lps(&type, 4);
    return twc_run(1);
}
