/* Every source is checked and rewritten first, so that its errors leave no output. Then the user's
 * own command runs once, with the rewritten files in place of the sources and the runtime added at
 * the end. The compiler thus keeps the link order and names every output itself. */
#include "build.h"

#include "source.h"
#include "tool/files.h"
#include "tool/report.h"
#include "tool/words.h"
#include "toolchain.h"

#include <stdlib.h>
#include <sys/stat.h>

static void refuse_to_overwrite_input(const invocation *call, const char *output)
{
    for (size_t i = 0; i < call->count; i++) {
        const argument *arg = &call->arguments[i];
        if (arg->role == ROLE_INPUT && is_same_file(arg->word, output))
            fatal("the output '%s' would overwrite the input '%s'", output, arg->word);
        if (g_str_equal(arg->name, "-include") && is_same_file(arg->value, output))
            fatal("the output '%s' would overwrite the input '%s'", output, arg->value);
    }
}

/* `twcc -o a.c b.c` is more likely a slip than a wish to lose a.c. */
static void refuse_to_overwrite_source(const char *output)
{
    struct stat status;
    if (g_str_has_suffix(output, ".c") && !g_str_has_suffix(output, ".tw.c") &&
        stat(output, &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0 &&
        !is_generated_file(output))
        fatal("the output '%s' would overwrite a source file that twcc did not write", output);
}

static void check_outputs(const invocation *call)
{
    const argument *dependencies = find_option(call, "-MF");
    if (dependencies)
        refuse_to_overwrite_input(call, dependencies->value);
    if (!call->output)
        return;
    refuse_to_overwrite_input(call, call->output);
    if (call->goal == GOAL_PASS_THROUGH)
        return;
    refuse_to_overwrite_source(call->output);
    if (call->goal != GOAL_LINK && call->goal != GOAL_CHECK && count_arguments(call, is_source) > 1)
        fatal("-o names one output, but there are several sources");
}

/* Goes on after a failure, as compilers do, so that every file's errors are seen. */
static int rewrite_sources(invocation *call, rewrite_form form)
{
    int worst = EXIT_SUCCESS;
    for (size_t i = 0; i < call->count; i++) {
        argument *source = &call->arguments[i];
        if (!is_source(source))
            continue;
        int status = check_source(call, source);
        if (status == EXIT_SUCCESS && is_c_source(source))
            status = rewrite_source(call, source, form);
        if (status != EXIT_SUCCESS)
            source->role = ROLE_DROPPED;
        worst = MAX(worst, status);
    }
    return worst;
}

/* Returns the file that the compiler must be given as stdin, or null. */
static const char *add_input(GPtrArray *command, const argument *input, const char **language)
{
    const char *wanted = input->rewritten ? NULL : input->language;
    if (g_strcmp0(wanted, *language) != 0)
        add_words(command, "-x", wanted ? wanted : "none", NULL);
    *language = wanted;
    if (input->rewritten) {
        add_word(command, input->rewritten);
        return NULL;
    }
    add_word(command, input->saved ? "-" : input->word);
    return input->saved;
}

static bool needs_preprocessor(const argument *arg)
{
    return is_source(arg) && !arg->rewritten && !g_str_has_suffix(arg->word, ".s");
}

/* A library leaves the runtime to the program, which must hold the only copy. */
static bool links_runtime(const invocation *call)
{
    return call->goal == GOAL_LINK && !has_option(call, "-shared") && !has_option(call, "-r");
}

/* The runtime's symbols are bound to stay undefined in a library, whatever its build demands. */
static bool forbids_undefined_symbols(const argument *arg)
{
    static const char *const spellings[] = {"-Wl,--no-undefined", "-Wl,-no-undefined",
                                            "-Wl,-z,defs", NULL};
    return g_strv_contains(spellings, arg->word) ||
           (g_str_equal(arg->name, "-z") && g_str_equal(arg->value, "defs"));
}

/* `checked` says that the sources' diagnostics and dependency files have been produced. */
static int compile(const invocation *call, bool checked)
{
    bool preprocesses = count_arguments(call, needs_preprocessor) > 0;
    unsigned roles = ROLE_ANY & ~ROLE_LANGUAGE;
    if (checked)
        roles &= ~(ROLE_DEPENDENCY | ROLE_LISTING | (preprocesses ? 0 : ROLE_PREPROCESSOR));

    g_autoptr(GPtrArray) command = new_compiler_command(call);
    const char *language = NULL, *standard_input = NULL;
    for (size_t i = 0; i < call->count; i++) {
        const argument *arg = &call->arguments[i];
        if (arg->role == ROLE_INPUT) {
            const char *saved = add_input(command, arg, &language);
            standard_input = saved ? saved : standard_input;
        } else if ((arg->role & roles) &&
                   (links_runtime(call) || !forbids_undefined_symbols(arg))) {
            add_option(command, arg);
        }
    }
    if (preprocesses)
        add_model_flags(command, false);
    if (checked || preprocesses)
        add_exact_arithmetic(command, call);
    if (checked)
        add_word(command, "-w");
    if (links_runtime(call))
        add_runtime_libraries(command, call);
    if (links_runtime(call) && !has_option(call, "-static")) /* for libraries that it dlopens */
        add_word(command, "-Wl,--export-dynamic-symbol=twc_*");
    int status = run_compiler(call, command, standard_input, NULL);
    return status == EXIT_SUCCESS && links_runtime(call) ? check_program(call) : status;
}

static int pass_through(const invocation *call)
{
    g_autoptr(GPtrArray) command = new_compiler_command(call);
    add_options(command, call, ROLE_ANY);
    /* The output of -E may come back as a .i file, and then needs its annotations. */
    if (has_option(call, "-E") || count_arguments(call, is_source) > 0)
        add_model_flags(command, has_option(call, "-E"));
    return run_compiler(call, command, NULL, NULL);
}

static int build_code(invocation *call)
{
    if (count_arguments(call, is_c_source) == 0)
        return compile(call, false);
    int status = rewrite_sources(call, REWRITE_FOR_COMPILER);
    bool goes_on =
        call->goal == GOAL_LINK ? status == EXIT_SUCCESS : count_arguments(call, is_source) > 0;
    if (!goes_on || call->goal == GOAL_CHECK)
        return status;
    for (size_t i = 0; i < call->count && has_option(call, "-save-temps"); i++) {
        const argument *arg = &call->arguments[i];
        if (arg->rewritten)
            copy_file(arg->rewritten, with_suffix(base_name(arg->word), ".tw.i"));
    }
    int last_status = compile(call, true);
    return MAX(status, last_status);
}

static const char *text_destination(const invocation *call, const argument *source)
{
    if (call->output)
        return call->output;
    return call->goal == GOAL_EXPLAIN || source->saved ? "-" : with_suffix(source->word, ".tw.c");
}

static void say_how_to_compile(const invocation *call, char *const *files)
{
    g_autoptr(GPtrArray) compiler = new_compiler_command(call);
    add_options(compiler, call, ROLE_GENERAL);
    for (size_t i = 0; i < call->count; i++) {
        const char *name = call->arguments[i].name;
        if (g_str_equal(name, "-isystem") ||
            (call->target == TARGET_ROSS && g_str_equal(name, "-I")))
            add_option(compiler, &call->arguments[i]);
    }
    g_autofree char *command = join_words(words_of(compiler));
    g_autofree char *names = join_words(files);
    g_autofree char *program = quote_word(with_suffix(with_suffix(base_name(files[0]), ""), ""));
    note("wrote %s. To build:\n    %s %s $(twcc %s--cflags --libs) -o %s", names, command, names,
         call->target == TARGET_ROSS ? "--target=ross " : "", program);
}

static void check_text_inputs(const invocation *call)
{
    for (size_t i = 0; i < call->count; i++) {
        const argument *arg = &call->arguments[i];
        if (arg->role != ROLE_INPUT)
            continue;
        if (!is_c_source(arg) && g_str_has_suffix(arg->word, ".c"))
            fatal("'%s' is already twcc's output; give twcc the original, or build this with -o "
                  "PROGRAM",
                  arg->word);
        if (!is_c_source(arg))
            fatal("'%s' is not a C source that twcc can rewrite", arg->word);
        refuse_to_overwrite_input(call, text_destination(call, arg));
    }
    if (count_arguments(call, is_c_source) == 0)
        fatal("no C source to rewrite");
}

/* model.tw.c, or the report of --explain. */
static int build_text(invocation *call, rewrite_form form)
{
    check_text_inputs(call);
    int status = rewrite_sources(call, form);
    if (status != EXIT_SUCCESS)
        return status;
    g_autoptr(GPtrArray) files = new_words();
    for (size_t i = 0; i < call->count; i++) {
        const argument *source = &call->arguments[i];
        if (!source->rewritten)
            continue;
        const char *destination = text_destination(call, source);
        copy_file(source->rewritten, destination);
        if (!g_str_equal(destination, "-"))
            add_word(files, destination);
    }
    if (form == REWRITE_FOR_READER && files->len > 0)
        say_how_to_compile(call, words_of(files));
    return EXIT_SUCCESS;
}

int build(invocation *call)
{
    check_outputs(call);
    if (call->goal == GOAL_PASS_THROUGH)
        return pass_through(call);
    for (size_t i = 0; i < call->count; i++) {
        if (is_source(&call->arguments[i]))
            inspect_source(&call->arguments[i]);
    }
    if (call->goal == GOAL_EXPLAIN)
        return build_text(call, REWRITE_EXPLAIN);
    if (call->goal == GOAL_READABLE_C)
        return build_text(call, REWRITE_FOR_READER);
    return build_code(call);
}
