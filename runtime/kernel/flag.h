/* One command-line flag: how its value is read, and how it is shown under --help. */
#ifndef TWC_KERNEL_FLAG_H
#define TWC_KERNEL_FLAG_H

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    TWC_FLAG_SWITCH,   /* bool */
    TWC_FLAG_LONG,     /* long */
    TWC_FLAG_SEED,     /* uint64_t */
    TWC_FLAG_DOUBLE,   /* double */
    TWC_FLAG_SIZE,     /* size_t */
    TWC_FLAG_STRING,   /* const char * */
    TWC_FLAG_CHOICE,   /* an enum */
    TWC_FLAG_STRATEGY, /* const twc_strategy * */
} twc_flag_type;

typedef struct {
    const char *name;
    twc_flag_type type;
    void *variable;
    const char *help;
    double least, most; /* for numbers; no bounds if they are equal */
    const char *const *choices;
    const char *unset; /* what the help calls the default, if not its value */
    bool *given;
} twc_flag;

/* Ends the process with a message if the value will not do. `text` must outlive the run. */
void twc_flag_set(const twc_flag *flag, const char *text);
void twc_flag_print_help(const twc_flag *flag);

/* As --memory takes it: 512, 64K, 1.5G. Rounds up. */
typedef struct {
    char text[24];
} twc_size_text;

twc_size_text twc_format_size(size_t bytes);

#endif
