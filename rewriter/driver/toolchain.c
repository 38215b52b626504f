/* twcc finds its parts relative to its own executable, so an installed tree can be moved. */
#include "toolchain.h"

#include "tool/files.h"
#include "tool/process.h"
#include "tool/report.h"
#include "tool/words.h"

#include <stdio.h>
#include <string.h>

/* Well below any system's limit on the size of a command. */
enum { LONGEST_COMMAND = 100 * 1000 };

const char *installed_folder(const char *name)
{
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    if (!program)
        fatal("cannot find twcc's own folder: /proc/self/exe is unreadable");
    g_autofree char *relative = g_build_filename(program, "..", "..", name, NULL);
    g_autofree char *folder = g_canonicalize_filename(relative, NULL);
    return g_intern_string(folder);
}

GPtrArray *new_compiler_command(const invocation *call)
{
    GPtrArray *command = new_words();
    /* A project may both instrument a target and have twcc as its compiler. */
    bool launches = call->compiler && !g_str_has_suffix(call->compiler, "/twcc");
    const char *chosen = launches ? call->compiler : g_getenv("TWCC_CC");
    if (chosen && (launches || g_file_test(chosen, G_FILE_TEST_IS_REGULAR))) {
        add_word(command, chosen);
    } else if (chosen) {
        g_auto(GStrv) words = split_words(chosen, "TWCC_CC");
        add_all_words(command, (const char *const *)words);
    }
    if (command->len == 0)
        add_word(command, call->target == TARGET_ROSS ? "mpicc" : "cc");
    return command;
}

/* Moves all but the first `kept` words into a response file, where a backslash always quotes. */
static GPtrArray *shortened(const GPtrArray *command, guint kept)
{
    GPtrArray *short_command = new_words();
    g_autoptr(GString) text = g_string_new(NULL);
    for (guint i = 0; i < command->len; i++) {
        const char *word = words_of(command)[i];
        if (i < kept) {
            add_word(short_command, word);
            continue;
        }
        g_string_append_c(text, '"');
        for (; *word; word++)
            g_string_append_printf(text, "%s%c", strchr("\"\\", *word) ? "\\" : "", *word);
        g_string_append(text, "\"\n");
    }
    const char *path = scratch_path("arguments");
    write_file(path, text->str, text->len);
    add_formatted(short_command, "@%s", path);
    return short_command;
}

int run_compiler(const invocation *call, const GPtrArray *command, const char *input,
                 const char *errors)
{
    g_autofree char *spelling = join_words(words_of(command));
    if (call->goal != GOAL_PASS_THROUGH && has_option(call, "-v"))
        note("running %s", spelling);
    g_autoptr(GPtrArray) compiler = new_compiler_command(call);
    g_autoptr(GPtrArray) short_command =
        strlen(spelling) > LONGEST_COMMAND ? shortened(command, compiler->len) : NULL;
    process_result result = run_program(words_of(short_command ? short_command : command),
                                        &(process_setup){.input = input, .errors = errors});
    if (result.signal)
        report_error("%s was ended by a signal: %s", words_of(command)[0],
                     g_strsignal(result.signal));
    return result.status;
}

void add_include_folder(GPtrArray *command, const char *option)
{
    /* Naming /usr/include again would put it before the compiler's own headers. */
    const char *folder = installed_folder("include");
    if (!g_str_equal(folder, "/usr/include"))
        add_formatted(command, "%s%s", option, folder);
}

/* With those in TWCC_CC. */
static GPtrArray *general_options(const invocation *call)
{
    GPtrArray *options = new_compiler_command(call);
    add_options(options, call, ROLE_GENERAL);
    return options;
}

/* A compiler that may fuse or reorder floating-point operations does so differently in each variant
 * of a function, and a run's output would then depend on its strategy. */
void add_exact_arithmetic(GPtrArray *command, const invocation *call)
{
    static const char *const loose[] = {"-Ofast",
                                        "-ffast-math",
                                        "-funsafe-math-optimizations",
                                        "-fassociative-math",
                                        "-freciprocal-math",
                                        NULL};
    g_autoptr(GPtrArray) options = general_options(call);
    for (char **word = words_of(options); *word; word++) {
        if (g_strv_contains(loose, *word)) {
            add_words(command, "-fno-fast-math", "-fno-associative-math", "-fno-reciprocal-math",
                      NULL);
            break;
        }
    }
    add_word(command, "-ffp-contract=off");
}

static bool list_has(const char *list, const char *name)
{
    g_auto(GStrv) names = list ? g_strsplit(list, ",", -1) : NULL;
    return names && g_strv_contains((const char *const *)names, name);
}

static bool uses_sanitizer(const invocation *call, const char *name)
{
    g_autoptr(GPtrArray) options = general_options(call);
    bool used = false;
    for (char **word = words_of(options); *word; word++) {
        const char *turned_off = after_prefix(*word, "-fno-sanitize=");
        if (list_has(after_prefix(*word, "-fsanitize="), name))
            used = true;
        else if (list_has(turned_off, name) || list_has(turned_off, "all"))
            used = false;
    }
    return used;
}

void add_runtime_libraries(GPtrArray *command, const invocation *call)
{
    const char *folder = installed_folder("lib");
    add_formatted(command, "-L%s", folder);
    /* The run path finds the MPI plug-in. A static program cannot load it, or have a run path. */
    if (call->target == TARGET_TWCC && !has_option(call, "-static")) {
        if (strchr(folder, ','))
            add_words(command, "-Xlinker", "-rpath", "-Xlinker", folder, NULL);
        else
            add_formatted(command, "-Wl,-rpath,%s", folder);
    }
    if (call->target == TARGET_ROSS)
        add_word(command, "-ltwcc-ross");
    else if (uses_sanitizer(call, "thread"))
        add_word(command, "-ltwcc-tsan");
    else if (uses_sanitizer(call, "address")) /* that runtime has UBSan's checks too */
        add_words(command, "-ltwcc-asan", "-Wl,--push-state,--as-needed", "-lubsan",
                  "-Wl,--pop-state", NULL);
    else
        add_word(command, "-ltwcc");
    add_words(command, "-lpthread", "-lm", "-ldl", NULL);
}
