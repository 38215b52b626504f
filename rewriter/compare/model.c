/* Flags travel in TWC_OPTIONS, which also reaches a model that owns its command line or is started
 * by a script or by mpirun. The command line wins over that variable, so the same flags are taken
 * out of the user's arguments, and a swept flag that stands there is changed in place. */
#include "model.h"

#include "text.h"
#include "tool/files.h"
#include "tool/report.h"
#include "tool/words.h"

#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Returns how many words `--NAME=VALUE` or `--NAME VALUE` takes at this place, or 0. */
static int match_flag(char *const *words, const char *name, const char **value)
{
    const char *bare = after_prefix(words[0], "--");
    const char *rest = bare ? after_prefix(bare, name) : NULL;
    if (rest && *rest == '=') {
        *value = rest + 1;
        return 1;
    }
    if (rest && *rest == '\0' && words[1] && !g_str_has_prefix(words[1], "--")) {
        *value = words[1];
        return 2;
    }
    return 0;
}

/* Returns whether the command has a place for the value. */
static bool place_swept_value(GPtrArray *command, const model *subject, const char *value)
{
    g_autofree char *placeholder = g_strdup_printf("{%s}", subject->swept_flag);
    bool placed = false;
    for (char **word = words_of(subject->command); *word; word++) {
        const char *old_value = NULL;
        int taken = match_flag(word, subject->swept_flag, &old_value);
        GString *changed = g_string_new(*word);
        if (g_string_replace(changed, placeholder, value, 0))
            placed = true;
        else if (taken == 1)
            g_string_printf(changed, "--%s=%s", subject->swept_flag, value);
        g_ptr_array_add(command, g_string_free(changed, false));
        if (taken == 2) {
            add_word(command, value);
            word++;
        }
        placed = placed || taken;
    }
    return placed;
}

static process_result launch(const model *subject, GPtrArray *flags, const char *swept_value,
                             process_setup setup)
{
    g_autoptr(GPtrArray) command = new_words();
    if (!swept_value)
        add_all_words(command, (const char *const *)words_of(subject->command));
    else if (!place_swept_value(command, subject, swept_value))
        add_formatted(flags, "--%s=%s", subject->swept_flag, swept_value);
    g_autofree char *ours = join_words(words_of(flags));
    g_autofree char *options = g_strjoin(" ", subject->user_options, ours, NULL);
    g_setenv("TWC_OPTIONS", options, true);
    setup.input = subject->input_path;
    setup.errors = subject->errors_path;
    return run_program(words_of(command), &setup);
}

/* Returns the lines that the model prints for a flag which makes it exit at once. */
static GStrv ask(const model *subject, const compare_request *request, const char *flag)
{
    g_autoptr(GPtrArray) flags = new_words();
    add_word(flags, flag);
    process_setup setup = {.output = scratch_path("answer"),
                           .time_limit = request->time_limit > 0 ? request->time_limit : INFINITY};
    launch(subject, flags, request->swept_flag ? request->swept_values[0] : NULL, setup);
    g_autofree char *answer = NULL;
    gsize size = 0;
    if (!g_file_get_contents(setup.output, &answer, &size, NULL))
        fatal("cannot read the model's output");
    g_autofree char *text = g_utf8_make_valid(answer, (gssize)size);
    return g_strsplit(text, "\n", -1);
}

/* Under mpirun every rank answers. The model's own text may come first, even on the same line. */
static GPtrArray *list_strategies(const model *subject, const compare_request *request)
{
    static const char mark[] = "strategy: ";
    GPtrArray *names = new_words();
    g_auto(GStrv) lines = ask(subject, request, "--list-strategies");
    for (char **line = lines; *line; line++) {
        const char *found = g_strrstr(*line, mark);
        const char *name = found ? found + strlen(mark) : "";
        if (*name && name[strspn(name, G_CSET_a_2_z G_CSET_DIGITS "-_")] == '\0' &&
            !g_ptr_array_find_with_equal_func(names, name, g_str_equal, NULL))
            add_word(names, name);
    }
    if (names->len == 0) {
        g_autofree char *errors = g_strchomp(tail_of_file(subject->errors_path));
        fatal("'%s' named no strategies: it is not a model built with twcc, or it stopped before "
              "reading its flags%s%s",
              request->command[0], *errors ? "\n" : "", errors);
    }
    return names;
}

/* The runtime's flags leave the model's work as it is, except for two. */
static bool is_tuning_flag(const model *subject, const compare_request *request)
{
    if (g_str_equal(request->swept_flag, "seed") || g_str_equal(request->swept_flag, "end"))
        return false;
    g_auto(GStrv) lines = ask(subject, request, "--help");
    g_autofree char *entry = g_strdup_printf("  --%s=", request->swept_flag);
    bool in_section = false;
    for (char **line = lines; *line; line++) {
        in_section = in_section || g_str_has_prefix(*line, "Runtime flags");
        if (in_section && g_str_has_prefix(*line, entry))
            return true;
    }
    return false;
}

/* A model that owns its command line may have a --mode or --strategy of its own, with other values.
 */
static int match_overriding_flag(const model *subject, char *const *words)
{
    static const char *const modes[] = {"optimistic", "sequential", "verify", NULL};
    const char *value = NULL;
    int taken = match_flag(words, "mode", &value);
    if (taken)
        return g_strv_contains(modes, value) ? taken : 0;
    taken = match_flag(words, "strategy", &value);
    if (taken)
        return g_strv_contains((const char *const *)words_of(subject->strategies), value) ? taken
                                                                                          : 0;
    return match_flag(words, "stats", &value);
}

static void drop_overriding_flags(model *subject)
{
    for (guint i = 1; i < subject->command->len;) {
        char **word = words_of(subject->command) + i;
        int taken = match_overriding_flag(subject, word);
        if (taken) {
            note("ignoring %s, which compare sets itself", *word);
            g_ptr_array_remove_range(subject->command, i, (guint)taken);
        } else {
            i++;
        }
    }
}

/* Each run can read a redirected file from its start. A pipe or terminal would serve only one. */
static char *input_for_every_run(void)
{
    struct stat status;
    if (fstat(STDIN_FILENO, &status) == 0 && S_ISREG(status.st_mode))
        return g_strdup_printf("/proc/%d/fd/0", (int)getpid());
    return g_strdup("/dev/null");
}

model open_model(const compare_request *request)
{
    const char *user_options = g_getenv("TWC_OPTIONS");
    model subject = {
        .command = new_words(),
        .swept_flag = request->swept_flag,
        .user_options = g_strdup(user_options ? user_options : ""),
        .input_path = input_for_every_run(),
        .errors_path = scratch_path("errors"),
        .stats_path = scratch_path("stats.json"),
    };
    add_all_words(subject.command, (const char *const *)request->command);
    subject.strategies = list_strategies(&subject, request);
    subject.sweeps_tuning = request->swept_flag && is_tuning_flag(&subject, request);
    drop_overriding_flags(&subject);
    return subject;
}

void close_model(model *subject)
{
    g_ptr_array_unref(subject->command);
    g_ptr_array_unref(subject->strategies);
    g_free(subject->user_options);
    g_free(subject->input_path);
}

process_result run_model(const model *subject, const char *strategy, const char *swept_value,
                         process_setup setup, cJSON **stats)
{
    g_autoptr(GPtrArray) flags = new_words();
    add_words(flags, "--quiet", strategy ? "--mode=optimistic" : "--mode=sequential", NULL);
    add_formatted(flags, "--stats=%s", subject->stats_path);
    if (strategy)
        add_formatted(flags, "--strategy=%s", strategy);
    unlink(subject->stats_path);
    process_result result = launch(subject, flags, swept_value, setup);
    g_autofree char *text = NULL;
    *stats = g_file_get_contents(subject->stats_path, &text, NULL, NULL) ? cJSON_Parse(text) : NULL;
    return result;
}
