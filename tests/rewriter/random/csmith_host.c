/* Runs each variant of a rewritten csmith program, and undoes it. Each run prints the checksum.
 *
 * csmith keeps all its state in globals, so the script moves those into one section, and this host
 * declares that section to be owned memory. The bytes that logging and reverse code saved go to
 * stderr. */
#include "../../../runtime/undo/thread.h"

#include <stdio.h>
#include <stdlib.h>

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's and twcc's names */
extern unsigned char __start_program_data[], __stop_program_data[];
int program(void), program__guarded(void), program__logged(void), program__watched(void);
int program__forward(void);
void program__reverse(void);
#define DATA __start_program_data
#define DATA_SIZE ((size_t)(__stop_program_data - __start_program_data))
/* NOLINTEND(bugprone-reserved-identifier) */

/* The section holds the sanitizer's red zones too. */
#define UNCHECKED __attribute__((no_sanitize("address")))

static UNCHECKED void copy(volatile unsigned char *to, const volatile unsigned char *from)
{
    for (size_t i = 0; i < DATA_SIZE; i++)
        to[i] = from[i];
}

static UNCHECKED void expect_restored(const volatile unsigned char *initial, const char *variant)
{
    for (size_t i = 0; i < DATA_SIZE; i++) {
        if (DATA[i] != initial[i]) {
            fprintf(stderr, "%s left byte %p changed\n", variant, (void *)&DATA[i]);
            exit(EXIT_FAILURE);
        }
    }
}

static void refuse(twc_obstacle obstacle, const char *site, const char *detail)
{
    fprintf(stderr, "obstacle %d at %s: %s\n", obstacle, site ? site : "?", detail ? detail : "");
    exit(EXIT_FAILURE);
}

static void run(int (*variant)(void), twc_variant kind)
{
    twc_thread.variant = kind;
    twc_thread.logs_owned = kind >= TWC_LOGGED;
    twc_thread.log_top = twc_thread.log_base;
    variant();
}

static void check_variants(unsigned char *initial)
{
    copy(initial, DATA);
    run(program, TWC_PLAIN);
    copy(DATA, initial);
    run(program__guarded, TWC_GUARDED);
    copy(DATA, initial);

    run(program__watched, TWC_WATCHED);
    twc_log_undo(twc_thread.log_base, twc_log_count());
    expect_restored(initial, "watched code");

    run(program__logged, TWC_LOGGED);
    size_t log_bytes = twc_log_count() * sizeof(twc_log_entry);
    twc_log_undo(twc_thread.log_base, twc_log_count());
    expect_restored(initial, "logged code");

    run(program__forward, TWC_FORWARD);
    size_t tape_bytes = (twc_tape_bit_count() + 7) / 8;
    twc_thread.log_top = twc_thread.log_base;
    program__reverse();
    expect_restored(initial, "reverse code");
    if (twc_tape_bit_count() != 0)
        refuse(TWC_FAULT, "the end", "bits are left on the tape");
    fprintf(stderr, "%zu %zu\n", log_bytes, tape_bytes);
}

int main(void)
{
    static twc_lp_context lp = {0};
    twc_thread_open(__builtin_frame_address(0));
    twc_thread.owned_base = (twc_address)DATA;
    twc_thread.owned_size = DATA_SIZE;
    twc_thread.lp = &lp;
    twc_thread.effects = TWC_PERFORM;
    twc_thread.obstacle = refuse;
    unsigned char *initial = calloc(DATA_SIZE, 1);
    if (!initial)
        return EXIT_FAILURE;
    check_variants(initial);
    free(initial);
    twc_thread_close();
    return EXIT_SUCCESS;
}
