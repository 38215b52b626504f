/* Reads a command line as gcc and clang would: expands response files, takes out twcc's own
 * options, gives every other word its role, and then works out the goal. */
#include "invocation.h"

#include "tool/report.h"
#include "tool/words.h"

#include <string.h>

enum { MAX_RESPONSE_FILE_DEPTH = 32 };

/* As in gcc, a word that names no readable file stands for itself. */
static void expand_response_files(GPtrArray *expanded, char *const *words, int depth)
{
    for (; *words; words++) {
        g_autofree char *text = NULL;
        if (**words != '@' || !g_file_get_contents(*words + 1, &text, NULL, NULL)) {
            add_word(expanded, *words);
            continue;
        }
        if (depth == MAX_RESPONSE_FILE_DEPTH)
            fatal("response file '%s' includes itself", *words + 1);
        g_auto(GStrv) inner = split_words(g_strdelimit(text, "\r", ' '), *words);
        expand_response_files(expanded, inner, depth + 1);
    }
}

static bool parse_target(const char *name, rewrite_target *target)
{
    if (g_str_equal(name, "ross"))
        *target = TARGET_ROSS;
    else if (g_str_equal(name, "twcc"))
        *target = TARGET_TWCC;
    else
        return false;
    return true;
}

/* Any other --target is clang's. */
static bool take_own_option(invocation *call, const char *word)
{
    const struct {
        const char *name;
        bool *wanted;
    } switches[] = {
        {"--help", &call->wants_help},           {"-h", &call->wants_help},
        {"--version", &call->wants_version},     {"--cflags", &call->wants_cflags},
        {"--explain", &call->wants_explanation}, {"--libs", &call->wants_libs},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(switches); i++) {
        if (g_str_equal(word, switches[i].name)) {
            *switches[i].wanted = true;
            return true;
        }
    }
    const char *target = after_prefix(word, "--target=");
    return target && parse_target(target, &call->target);
}

static input_kind kind_of_input(const char *path, const char *language)
{
    static const char *const other_suffixes[] = {".s",   ".S",  ".sx",  ".h",   ".hh",
                                                 ".hpp", ".cc", ".cpp", ".cxx", ".c++",
                                                 ".cp",  ".C",  ".ii",  NULL};
    const char *dot = strrchr(path, '.');
    const char *suffix = dot ? dot : "";
    if (language ? g_str_equal(language, "c") : g_str_equal(suffix, ".c"))
        return INPUT_C;
    if (language ? g_str_equal(language, "cpp-output") : g_str_equal(suffix, ".i"))
        return INPUT_PREPROCESSED_C;
    return language || g_strv_contains(other_suffixes, suffix) ? INPUT_OTHER_SOURCE : INPUT_LINKED;
}

static argument parse_option(const char *word, const char *next_word)
{
    argument arg = {.role = ROLE_GENERAL, .word = word, .name = word, .value = ""};
    const option_rule *rule = find_option_rule(word);
    if (!rule)
        return arg;
    arg.role = rule->role;
    arg.name = rule->short_name ? rule->short_name : rule->name;
    arg.value = word + strlen(rule->name);
    if (*arg.value == '\0' && (rule->form == FORM_SEPARATE || rule->form == FORM_EITHER)) {
        if (!next_word)
            fatal("missing argument to '%s'", word);
        arg.value = arg.next_word = next_word;
    } else if (*arg.value == '=' && word[1] == '-') {
        arg.value++;
    }
    return arg;
}

/* -Wp,-MD,FILE means -MD -MF FILE, and must reach only the step that reads the user's source. */
static bool take_wrapped_dependency_option(GArray *arguments, const char *word)
{
    static const char *const spellings[][2] = {{"-Wp,-MD,", "-MD"}, {"-Wp,-MMD,", "-MMD"}};
    for (size_t i = 0; i < G_N_ELEMENTS(spellings); i++) {
        const char *file = after_prefix(word, spellings[i][0]);
        if (file && !strchr(file, ',')) {
            argument pair[] = {parse_option(spellings[i][1], NULL), parse_option("-MF", file)};
            g_array_append_vals(arguments, pair, G_N_ELEMENTS(pair));
            return true;
        }
    }
    return false;
}

static void parse_words(invocation *call, char *const *words)
{
    GArray *arguments = g_array_new(false, false, sizeof(argument));
    const char *language = NULL;
    for (; *words; words++) {
        const char *word = *words;
        if (g_str_equal(word, "--launch")) {
            call->compiler = *++words;
            if (!call->compiler)
                fatal("missing compiler after '--launch'");
        } else if (word[0] != '-' || word[1] == '\0') {
            argument input = {.role = ROLE_INPUT, .word = word, .name = "", .language = language};
            input.kind = kind_of_input(word, language);
            g_array_append_val(arguments, input);
        } else if (!take_own_option(call, word) &&
                   !take_wrapped_dependency_option(arguments, word)) {
            argument option = parse_option(word, words[1]);
            words += option.next_word != NULL;
            if (option.role == ROLE_LANGUAGE)
                language = g_str_equal(option.value, "none") ? NULL : option.value;
            else if (option.role == ROLE_OUTPUT)
                call->output = option.value;
            g_array_append_val(arguments, option);
        }
    }
    call->count = arguments->len;
    call->arguments = (argument *)g_array_free(arguments, false);
}

static bool is_input(const argument *arg)
{
    return arg->role == ROLE_INPUT;
}

static bool implies_linking(const argument *arg)
{
    /* Autoconf's first test compiles conftest.c without -o, and wants an a.out. */
    if (is_input(arg))
        return !is_c_source(arg) || g_str_equal(arg->word, "conftest.c");
    return arg->role == ROLE_LINKER;
}

static bool is_header(const argument *arg)
{
    return is_input(arg) && (arg->language ? g_str_has_suffix(arg->language, "-header")
                                           : g_str_has_suffix(arg->word, ".h"));
}

static bool is_question(const argument *arg)
{
    static const char *const dumps[] = {"-dumpversion", "-dumpfullversion", "-dumpmachine", NULL};
    return g_str_has_prefix(arg->name, "-print-") || g_str_has_prefix(arg->name, "--print-") ||
           g_strv_contains(dumps, arg->name);
}

static build_goal goal_of(const invocation *call)
{
    if (call->wants_explanation)
        return GOAL_EXPLAIN;
    bool has_code = count_arguments(call, is_input) > count_arguments(call, is_header) ||
                    has_option(call, "-l");
    if (!has_code || has_option(call, "-E") || has_option(call, "-M") || has_option(call, "-MM") ||
        has_option(call, "-###") || count_arguments(call, is_question))
        return GOAL_PASS_THROUGH;
    if (has_option(call, "-fsyntax-only"))
        return GOAL_CHECK;
    if (has_option(call, "-S"))
        return GOAL_ASSEMBLY;
    if (has_option(call, "-c"))
        return GOAL_OBJECT;
    if (call->output)
        return g_str_has_suffix(call->output, ".c") || g_str_equal(call->output, "-")
                   ? GOAL_READABLE_C
                   : GOAL_LINK;
    return count_arguments(call, implies_linking) ? GOAL_LINK : GOAL_READABLE_C;
}

invocation *parse_invocation(char *const *words)
{
    static invocation call;
    static GPtrArray *expanded;
    call = (invocation){.target = TARGET_TWCC};
    const char *target = g_getenv("TWCC_TARGET");
    if (target && *target && !parse_target(target, &call.target))
        fatal("TWCC_TARGET is '%s'; it can be 'twcc' or 'ross'", target);

    expanded = new_words();
    expand_response_files(expanded, words, 0);
    parse_words(&call, words_of(expanded));
    call.goal = goal_of(&call);
    return &call;
}

const argument *find_option(const invocation *call, const char *name)
{
    for (size_t i = call->count; i-- > 0;) {
        if (g_str_equal(call->arguments[i].name, name))
            return &call->arguments[i];
    }
    return NULL;
}

bool has_option(const invocation *call, const char *name)
{
    return find_option(call, name) != NULL;
}

bool is_source(const argument *arg)
{
    return is_input(arg) && arg->kind != INPUT_LINKED;
}

bool is_c_source(const argument *arg)
{
    return is_input(arg) && (arg->kind == INPUT_C || arg->kind == INPUT_PREPROCESSED_C);
}

size_t count_arguments(const invocation *call, bool (*matches)(const argument *))
{
    size_t count = 0;
    for (size_t i = 0; i < call->count; i++)
        count += matches(&call->arguments[i]);
    return count;
}

void add_option(GPtrArray *command, const argument *arg)
{
    add_word(command, arg->word);
    if (arg->next_word)
        add_word(command, arg->next_word);
}

void add_options(GPtrArray *command, const invocation *call, unsigned roles)
{
    for (size_t i = 0; i < call->count; i++) {
        if (call->arguments[i].role & roles)
            add_option(command, &call->arguments[i]);
    }
}
