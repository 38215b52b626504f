/* Checks, preprocesses and rewrites one source file.
 *
 * The rewritten code holds several copies of each function, with its macros expanded, so warnings
 * about it would be repeated and wrong. They come instead from a full compilation of the original,
 * whose object is thrown away: -fsyntax-only would miss those that the optimiser finds. */
#include "source.h"

#include "tool/files.h"
#include "tool/process.h"
#include "tool/report.h"
#include "tool/words.h"
#include "toolchain.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *with_suffix(const char *path, const char *suffix)
{
    const char *dot = strrchr(base_name(path), '.');
    int stem = (int)(dot ? (size_t)(dot - path) : strlen(path));
    g_autofree char *changed = g_strdup_printf("%.*s%s", stem, path, suffix);
    return g_intern_string(changed);
}

bool is_generated_file(const char *path)
{
    g_autofree char *text = NULL;
    gsize size = 0;
    return g_file_get_contents(path, &text, &size, NULL) && rewrite_is_generated(text, size);
}

static void save_stream(argument *source, const char *path)
{
    source->saved = scratch_path("input");
    FILE *stream = path ? fopen(path, "r") : stdin;
    if (!stream)
        fatal("cannot read '%s': %s", path, g_strerror(errno));
    g_autoptr(GString) text = g_string_new(NULL);
    for (int byte; (byte = getc(stream)) != EOF;)
        g_string_append_c(text, (char)byte);
    if (ferror(stream))
        fatal("cannot read '%s': %s", source->word, g_strerror(errno));
    if (path)
        fclose(stream);
    write_file(source->saved, text->str, text->len);
}

void inspect_source(argument *source)
{
    struct stat status;
    if (g_str_equal(source->word, "-"))
        save_stream(source, NULL);
    else if (is_c_source(source) && stat(source->word, &status) == 0 && S_ISFIFO(status.st_mode))
        save_stream(source, source->word);

    if (is_c_source(source) && is_generated_file(source->saved ? source->saved : source->word))
        source->kind = INPUT_OTHER_SOURCE;
}

void add_model_flags(GPtrArray *command, bool keeps_annotations)
{
    add_word(command, "-D__TWCC__");
    if (!keeps_annotations)
        add_word(command, "-D__TWCC_PLAIN__");
    add_include_folder(command, "-isystem");
}

static void add_source(GPtrArray *command, const argument *source, const char *language)
{
    if (source->saved && !language)
        language = "c";
    if (language)
        add_words(command, "-x", language, NULL);
    add_word(command, source->saved ? "-" : source->word);
}

/* The compiler would derive the file and the target from -o, which here names a scratch file. */
static void add_dependency_options(GPtrArray *command, const invocation *call,
                                   const argument *source)
{
    add_options(command, call, ROLE_DEPENDENCY);
    if (!has_option(call, "-MD") && !has_option(call, "-MMD"))
        return;
    const char *target = call->output ? call->output : with_suffix(base_name(source->word), ".o");
    if (!call->output && call->goal == GOAL_READABLE_C)
        target = with_suffix(source->word, ".tw.c");
    if (!has_option(call, "-MF"))
        add_words(command, "-MF", with_suffix(target, ".d"), NULL);
    if (!has_option(call, "-MT") && !has_option(call, "-MQ"))
        add_words(command, "-MQ", target, NULL);
}

int check_source(const invocation *call, const argument *source)
{
    g_autoptr(GPtrArray) command = new_compiler_command(call);
    add_options(command, call, ROLE_GENERAL | ROLE_PREPROCESSOR);
    if (source->kind != INPUT_PREPROCESSED_C && !g_str_has_suffix(source->word, ".s")) {
        add_model_flags(command, false);
        add_dependency_options(command, call, source);
    }
    if (call->goal == GOAL_CHECK || call->goal == GOAL_EXPLAIN)
        add_word(command, "-fsyntax-only");
    else
        add_words(command, call->goal == GOAL_ASSEMBLY ? "-S" : "-c", "-o", scratch_path("plain.o"),
                  NULL);
    add_source(command, source, source->language);
    return run_compiler(call, command, source->saved, NULL);
}

/* A .i file goes through again, as C, to gain what the rewriter's options add. */
static int preprocess(const invocation *call, const argument *source, rewrite_form form,
                      const char *output)
{
    g_autoptr(GPtrArray) command = new_compiler_command(call);
    if (call->target == TARGET_ROSS) /* the wrapper of <ross.h> must come before the real one */
        add_formatted(command, "-I%s/twcc-ross", installed_folder("include"));
    add_options(command, call, ROLE_GENERAL | (source->kind == INPUT_C ? ROLE_PREPROCESSOR : 0));
    add_model_flags(command, true);
    /* -g3 would add macro definitions to the output, and -g the working folder. */
    add_words(command, "-E", "-w", "-g0", "-o", output, NULL);
    add_all_words(command, rewrite_preprocessor_options(form));
    add_source(command, source, "c");

    /* Whatever this prints on success, the check has printed already. */
    const char *errors = scratch_path("errors");
    int status = run_compiler(call, command, source->saved, errors);
    g_autofree char *text = NULL;
    if (status != 0 && g_file_get_contents(errors, &text, NULL, NULL))
        fputs(text, stderr);
    return status;
}

/* -w does not silence `#pragma message`, which the check has printed. */
static void blank_pragma_messages(const char *path)
{
    static const char pragma[] = "\n#pragma message";
    g_autofree char *text = NULL;
    gsize size = 0;
    if (!g_file_get_contents(path, &text, &size, NULL) || !strstr(text, pragma))
        return;
    for (char *line = text; (line = strstr(line, pragma));) {
        line++;
        memset(line, ' ', strcspn(line, "\n"));
    }
    write_file(path, text, size);
}

static bool wants_colour(char *const *options)
{
    static const char *const on[] = {"-fdiagnostics-color", "-fdiagnostics-color=always",
                                     "-fcolor-diagnostics", NULL};
    static const char *const off[] = {"-fno-diagnostics-color", "-fdiagnostics-color=never",
                                      "-fno-color-diagnostics", NULL};
    bool colour = stream_takes_colour(stderr);
    for (; *options; options++)
        colour = g_strv_contains(on, *options) || (colour && !g_strv_contains(off, *options));
    return colour;
}

static bool warnings_are_errors(char *const *options)
{
    bool errors = false;
    for (; *options; options++)
        errors =
            g_str_equal(*options, "-Werror") || (errors && !g_str_equal(*options, "-Wno-error"));
    return errors;
}

/* Those in TWCC_CC count too. Each value is joined to its option where the compiler allows it. */
static GPtrArray *options_for_rewriter(const invocation *call)
{
    GPtrArray *options = new_compiler_command(call);
    while (options->len > 0 && words_of(options)[0][0] != '-')
        g_ptr_array_remove_index(options, 0);
    for (size_t i = 0; i < call->count; i++) {
        const argument *arg = &call->arguments[i];
        if (g_str_equal(arg->name, "-D") || g_str_equal(arg->name, "-U"))
            add_formatted(options, "%s%s", arg->name, arg->value);
        else if (g_str_equal(arg->name, "--std"))
            add_formatted(options, "-std=%s", arg->value);
        else if (arg->role & (ROLE_GENERAL | ROLE_PREPROCESSOR))
            add_option(options, arg);
    }
    return options;
}

static rewrite_job job_for(const invocation *call, const GPtrArray *options)
{
    return (rewrite_job){.target = call->target,
                         .compiler_options = (const char *const *)words_of(options),
                         .colour = wants_colour(words_of(options)),
                         .warnings_are_errors = warnings_are_errors(words_of(options)),
                         .no_warnings = has_option(call, "-w")};
}

int check_program(const invocation *call)
{
    const char *program = call->output ? call->output : "a.out";
    g_autoptr(GPtrArray) options = options_for_rewriter(call);
    rewrite_job job = job_for(call, options);
    if (!g_file_test(program, G_FILE_TEST_IS_REGULAR) || rewrite_check_linked(program, &job))
        return EXIT_SUCCESS;
    remove(program);
    return EXIT_FAILURE;
}

typedef struct {
    rewrite_job job;
    const char *output_path;
} rewriting;

static int run_rewriter(const void *context)
{
    const rewriting *task = context;
    FILE *output = fopen(task->output_path, "w");
    if (output) {
        bool rewritten = rewrite(&task->job, output);
        bool written = !ferror(output);
        if (fclose(output) == 0 && written)
            return rewritten ? EXIT_SUCCESS : EXIT_FAILURE;
    }
    report_error("cannot write '%s': %s", task->output_path, g_strerror(errno));
    return EXIT_FAILURE;
}

int rewrite_source(const invocation *call, argument *source, rewrite_form form)
{
    const char *preprocessed = scratch_path("preprocessed.i");
    int status = preprocess(call, source, form, preprocessed);
    if (status != 0)
        return status;
    if (is_generated_file(preprocessed)) {
        report_error("'%s' includes twcc's own output; include the original instead", source->word);
        return EXIT_FAILURE;
    }
    blank_pragma_messages(preprocessed);

    /* The compiler names its outputs (the object, coverage notes) after this file's stem. */
    source->rewritten = scratch_path(with_suffix(base_name(source->word), ".i"));
    g_autoptr(GPtrArray) options = options_for_rewriter(call);
    rewriting task = {job_for(call, options), source->rewritten};
    task.job.form = form;
    task.job.source_path = source->saved ? "<stdin>" : source->word;
    task.job.preprocessed_path = preprocessed;
    /* In its own process, so that a crash is reported and leaves no files behind. */
    process_result result = run_forked(run_rewriter, &task);
    if (result.signal)
        report_error("the rewriter crashed on '%s': %s", source->word, g_strsignal(result.signal));
    return result.status;
}
