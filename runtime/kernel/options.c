#include "kernel/options.h"

#include "kernel/error.h"
#include "kernel/flag.h"
#include "twcc.h"
#include "undo/random.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *const twc_mode_names[] = {"optimistic", "sequential", "verify", NULL};
const char *const twc_cancel_names[] = {"aggressive", "lazy", "vector", NULL};
const char *const twc_scheduler_names[] = {"stf", "svt", "round-robin", NULL};

twc_settings twc_options = {.seed = 1, .max_dependencies = 8, .end = NAN};

static bool wants_help, wants_strategies;

#define COUNT_FLAG(name, variable, help, ...)                                                      \
    {name, TWC_FLAG_LONG, variable, help, .least = 1, __VA_ARGS__}

static const twc_flag runtime_flags[] = {
    {"mode", TWC_FLAG_CHOICE, &twc_options.mode, "how to run", .choices = twc_mode_names},
    COUNT_FLAG("threads", &twc_options.threads, "worker threads", .most = TWC_MAX_THREADS,
               .unset = "the cores available"),
    {"strategy", TWC_FLAG_STRATEGY, &twc_options.strategy, "how events are made undoable",
     .unset = "auto"},
    {"cancel", TWC_FLAG_CHOICE, &twc_options.cancel, "how sends are taken back",
     .choices = twc_cancel_names},
    {"scheduler", TWC_FLAG_CHOICE, &twc_options.scheduler, "which LP runs next",
     .choices = twc_scheduler_names},
    {"memory", TWC_FLAG_SIZE, &twc_options.memory, "cap on events, saved state and held output",
     .least = 1, .unset = "none"},
    COUNT_FLAG("salvage", &twc_options.salvage, "events taken back when the cap is reached",
               .most = 1e9, .unset = "adaptive"),
    {"chaos", TWC_FLAG_SEED, &twc_options.chaos_seed, "run LPs out of order on purpose",
     .unset = "off", .given = &twc_options.chaos},
    {"seed", TWC_FLAG_SEED, &twc_options.seed, "of the LPs' random streams", .unset = "1"},
    {"end", TWC_FLAG_DOUBLE, &twc_options.end, "run the events before this time", .most = INFINITY,
     .unset = "the model's"},
    {"stats", TWC_FLAG_STRING, &twc_options.stats_path, "file for the run's statistics, as JSON",
     .unset = "none"},
    {"quiet", TWC_FLAG_SWITCH, &twc_options.quiet, .help = "no progress line or summary"},
    COUNT_FLAG("interval", &twc_policy.interval, "periodic: events between checkpoints",
               .most = UINT16_MAX),
    COUNT_FLAG("max-interval", &twc_policy.max_interval, "adaptive intervals: the longest",
               .most = UINT16_MAX),
    COUNT_FLAG("policy-period", &twc_policy.period, "adaptive intervals: events between changes",
               .most = 1e9),
    {"policy-tolerance", TWC_FLAG_DOUBLE, &twc_policy.tolerance,
     "fleischmann: the relative rise in cost that counts", .most = INFINITY},
    COUNT_FLAG("max-distance", &twc_policy.max_distance,
               "probabilistic, cost-model: most events between checkpoints", .most = UINT16_MAX),
    {"policy-warm-up", TWC_FLAG_LONG, &twc_policy.warm_up,
     "probabilistic, cost-model: first events, all saved", .most = 1e9},
    COUNT_FLAG("policy-history", &twc_policy.history,
               "probabilistic, cost-model: events that estimate P(S)", .most = UINT16_MAX),
    COUNT_FLAG("max-dependencies", &twc_options.max_dependencies,
               "vector: most live entries on a message", .most = TWC_MAX_THREADS),
    {"list-strategies", TWC_FLAG_SWITCH, &wants_strategies, .help = "name the strategies and exit"},
    {"help", TWC_FLAG_SWITCH, &wants_help, .help = "show this and exit"},
};

static const size_t runtime_flag_count = sizeof runtime_flags / sizeof *runtime_flags;

static TWC_ARRAY(twc_flag) parameters;
static TWC_ARRAY(char) command;
static bool flags_read;

static const twc_flag *find_in(const twc_flag *flags, size_t count, const char *name, size_t length)
{
    for (size_t i = 0; i < count; i++)
        if (strlen(flags[i].name) == length && !memcmp(flags[i].name, name, length))
            return &flags[i];
    return NULL;
}

static void declare(const char *name, twc_flag_type type, void *variable, const char *help)
{
    if (flags_read)
        twc_die(TWC_EXIT_USAGE, "the parameter --%s must be declared before twc_init", name);
    if (find_in(runtime_flags, runtime_flag_count, name, strlen(name)) ||
        find_in(parameters.items, parameters.count, name, strlen(name)))
        twc_die(TWC_EXIT_USAGE, "the model declares --%s, but that flag is taken", name);
    TWC_APPEND(parameters) = (twc_flag){name, type, variable, .help = help};
}

void twc_param_long(const char *name, long *variable, const char *help)
{
    declare(name, TWC_FLAG_LONG, variable, help);
}

void twc_param_double(const char *name, double *variable, const char *help)
{
    declare(name, TWC_FLAG_DOUBLE, variable, help);
}

void twc_param_size(const char *name, size_t *variable, const char *help)
{
    declare(name, TWC_FLAG_SIZE, variable, help);
}

void twc_param_string(const char *name, const char **variable, const char *help)
{
    declare(name, TWC_FLAG_STRING, (void *)variable, help);
}

static void add_text(const char *text)
{
    while (*text)
        TWC_APPEND(command) = *text++;
}

static void add_to_command(const char *word)
{
    bool plain = *word;
    for (const char *c = word; *c; c++)
        plain = plain && (isalnum((unsigned char)*c) || strchr("-_=./,:+", *c));
    add_text(command.count ? " " : "");
    add_text(plain ? "" : "'");
    for (const char *c = word; *c; c++)
        add_text(*c == '\'' ? "'\\''" : (char[]){*c, '\0'});
    add_text(plain ? "" : "'");
}

static _Noreturn void print_help(void)
{
    printf("usage: %s [FLAG]...\n", program_invocation_name);
    if (parameters.count)
        puts("\nModel parameters:");
    for (size_t i = 0; i < parameters.count; i++)
        twc_flag_print_help(&parameters.items[i]);
    puts("\nRuntime flags, also read from the variable TWC_OPTIONS:");
    for (size_t i = 0; i < runtime_flag_count; i++)
        twc_flag_print_help(&runtime_flags[i]);
    exit(EXIT_SUCCESS);
}

/* Reads the flag that starts at words[0], if it is ours. Returns how many words it took. */
static int read_flag(char *const *words, int count)
{
    if (strncmp(words[0], "--", 2) != 0)
        return 0;
    const char *name = words[0] + 2;
    size_t length = strcspn(name, "=");
    const twc_flag *parameter = find_in(parameters.items, parameters.count, name, length);
    const twc_flag *flag =
        parameter ? parameter : find_in(runtime_flags, runtime_flag_count, name, length);
    if (!flag)
        return 0;
    int taken = name[length] || flag->type == TWC_FLAG_SWITCH ? 1 : 2;
    if (taken > count || (taken == 2 && !strncmp(words[1], "--", 2)))
        twc_die(TWC_EXIT_USAGE, "--%s needs a value", flag->name);
    twc_flag_set(flag, taken == 2 ? words[1] : name + length + (name[length] == '='));
    for (int i = 0; parameter && i < taken; i++)
        add_to_command(words[i]);
    if (wants_help)
        print_help();
    for (size_t i = 0; wants_strategies; i++) {
        if (!twc_strategies[i])
            exit(EXIT_SUCCESS);
        printf("strategy: %s\n", twc_strategies[i]->name);
    }
    return taken;
}

/* Copies the next word to `into`, with quotes and backslashes as in a shell. Returns the rest. */
static const char *split_word(const char *text, char *into)
{
    char quote = '\0';
    for (; *text && (quote || !isspace((unsigned char)*text)); text++) {
        if (*text == quote)
            quote = '\0';
        else if (!quote && (*text == '\'' || *text == '"'))
            quote = *text;
        else if (*text == '\\' && text[1] &&
                 (!quote || (quote == '"' && strchr("\"\\$`", text[1]))))
            *into++ = *++text;
        else
            *into++ = *text;
    }
    if (quote)
        twc_die(TWC_EXIT_USAGE, "TWC_OPTIONS has a %c that is never closed", quote);
    *into = '\0';
    return text;
}

static void read_variable(void)
{
    static char *storage; /* string flags point into it */
    flags_read = true;
    add_to_command(program_invocation_name);
    const char *text = getenv("TWC_OPTIONS");
    if (!text)
        return;
    TWC_ARRAY(char *) words = {0};
    char *word = storage = twc_allocate(strlen(text) + 1, 1);
    while (*(text += strspn(text, " \t\r\n\v\f"))) {
        text = split_word(text, word);
        TWC_APPEND(words) = word;
        word += strlen(word) + 1;
    }
    for (size_t i = 0, taken = 0; i < words.count; i += taken) {
        taken = (size_t)read_flag(words.items + i, (int)(words.count - i));
        if (!taken)
            twc_die(TWC_EXIT_USAGE, "TWC_OPTIONS: unknown flag %s; --help lists them",
                    words.items[i]);
    }
    free((void *)words.items);
}

static void finish_reading(void)
{
    TWC_APPEND(command) = '\0';
    command.count--;
    twc_options.command = command.items;
    twc_seed_main_stream(twc_options.seed);
    if (!twc_options.strategy)
        twc_options.strategy = twc_find_strategy("auto");
}

void twc_read_environment(void)
{
    if (flags_read)
        return;
    read_variable();
    finish_reading();
}

void twc_init(int *argc, char **argv)
{
    twc_read_environment();
    if (!argc || !argv || *argc < 1)
        return;
    int kept = 1;
    bool flags_ended = false;
    for (int i = 1; i < *argc;) {
        flags_ended = flags_ended || !strcmp(argv[i], "--");
        int taken = flags_ended ? 0 : read_flag(argv + i, *argc - i);
        if (!taken) {
            add_to_command(argv[i]);
            argv[kept++] = argv[i++];
        }
        i += taken;
    }
    argv[kept] = NULL;
    *argc = kept;
    finish_reading();
}
