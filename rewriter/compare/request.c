/* Everything that can be refused is refused here, before minutes are spent on runs. */
#include "request.h"

#include "tool/files.h"
#include "tool/report.h"

#include <errno.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { DEFAULT_REPEATS = 5, MAX_REPEATS = 1000 };

static const char help[] =
    "usage: twcc compare [OPTION]... -- ./model [ARGUMENT]...\n"
    "\n"
    "Runs the model sequentially and under each strategy, checks that the outputs agree, and\n"
    "says which flags to use. Flags for every run, like --threads=2, go among the ARGUMENTs.\n"
    "\n"
    "  --repeats=N           runs of each, interleaved (default 5)\n"
    "  --strategies=A,B      only these, beside the sequential run\n"
    "  --sweep=FLAG=A,B,C    compare at each value of a runtime flag or model parameter; an\n"
    "                        ARGUMENT may take the value by holding {FLAG}\n"
    "  --timeout=SECONDS     for one run (default: 50 times the sequential run, at least 30)\n"
    "  --html=FILE           one self-contained page with charts\n"
    "  --json[=FILE]         every figure and every run's statistics\n"
    "  --csv[=FILE]          the table\n"
    "  --svg=FILE            one chart: the sweep, or else the rate by strategy\n"
    "  --plot=FIGURE         what that sweep chart shows, named as in the CSV (default rate)\n"
    "\n"
    "With no FILE, or -, a report goes to stdout and the table to stderr.\n";

/* The reports' options have their report_kind as their code. */
enum { REPEATS = REPORT_COUNT, STRATEGIES, SWEEP, TIMEOUT, PLOT, HELP = 'h' };

static const struct option options[] = {
    {"json", optional_argument, NULL, REPORT_JSON},
    {"csv", optional_argument, NULL, REPORT_CSV},
    {"html", optional_argument, NULL, REPORT_HTML},
    {"svg", optional_argument, NULL, REPORT_SVG},
    {"repeats", required_argument, NULL, REPEATS},
    {"strategies", required_argument, NULL, STRATEGIES},
    {"sweep", required_argument, NULL, SWEEP},
    {"timeout", required_argument, NULL, TIMEOUT},
    {"plot", required_argument, NULL, PLOT},
    {"help", no_argument, NULL, HELP},
    {0},
};

static GStrv split_list(const char *option, const char *text)
{
    GStrv items = g_strsplit(text, ",", -1);
    if (!items[0] || g_strv_contains((const char *const *)items, ""))
        fatal("%s has an empty value in '%s'", option, text);
    for (char **item = items; *item; item++) {
        if (g_strv_contains((const char *const *)item + 1, *item))
            fatal("%s has '%s' twice", option, *item);
    }
    return items;
}

static void parse_sweep(compare_request *request, const char *text)
{
    static const char *const reserved[] = {"strategy", "mode", "stats", NULL};
    const char *name = text + strspn(text, "-"), *equals = strchr(name, '=');
    if (request->swept_flag)
        fatal("only one flag can be swept at a time");
    if (!equals || equals == name)
        fatal("--sweep=%s: expected a flag and its values, like --sweep=threads=1,2,4", text);
    request->swept_flag = g_strndup(name, (gsize)(equals - name));
    if (g_strv_contains(reserved, request->swept_flag))
        fatal("compare sets --%s itself; to choose strategies, use --strategies=A,B",
              request->swept_flag);
    request->swept_values = split_list("--sweep", equals + 1);
}

static unsigned parse_repeats(const char *text)
{
    guint64 repeats = 0;
    if (!g_ascii_string_to_unsigned(text, 10, 1, MAX_REPEATS, &repeats, NULL))
        fatal("--repeats=%s: expected a whole number from 1 to %d", text, MAX_REPEATS);
    return (unsigned)repeats;
}

static double parse_seconds(const char *text)
{
    char *rest = NULL;
    double seconds = g_ascii_strtod(text, &rest);
    if (*rest || !(seconds > 0))
        fatal("--timeout=%s: expected a positive number of seconds", text);
    return seconds;
}

static metric_id parse_metric(const char *text)
{
    g_autoptr(GString) names = g_string_new(NULL);
    for (metric_id id = 0; id < METRIC_COUNT; id++) {
        if (g_str_equal(text, metrics[id].key))
            return id;
        g_string_append_printf(names, "%s%s", id ? ", " : "", metrics[id].key);
    }
    fatal("--plot=%s: expected one of %s", text, names->str);
}

/* getopt takes an optional value only after '=', but `--json FILE -- ./model` is clear too. */
static const char *take_report_path(char **argv)
{
    if (optarg)
        return optarg;
    const char *next = argv[optind];
    if (next && (next[0] != '-' || next[1] == '\0') &&
        g_strv_contains((const char *const *)argv + optind, "--"))
        return argv[optind++];
    return "-";
}

static void check_report_path(const char *path, char *const *command)
{
    if (g_str_equal(path, "-"))
        return;
    if (*path == '\0' || g_file_test(path, G_FILE_TEST_IS_DIR))
        fatal("cannot write '%s': it is not a file's name", path);
    g_autofree char *folder = g_path_get_dirname(path);
    if (access(access(path, F_OK) == 0 ? path : folder, W_OK) != 0)
        fatal("cannot write '%s': %s", path, g_strerror(errno));
    for (; *command; command++) {
        if (is_same_file(path, *command))
            fatal("the report '%s' would overwrite the model or its input", path);
    }
}

static void check_report_paths(const compare_request *request)
{
    for (report_kind kind = 0; kind < REPORT_COUNT; kind++) {
        const char *path = request->report_path[kind];
        if (!path)
            continue;
        check_report_path(path, request->command);
        for (report_kind earlier = 0; earlier < kind; earlier++) {
            if (g_strcmp0(path, request->report_path[earlier]) == 0)
                fatal("two reports would both go to '%s'", path);
        }
    }
}

static void take_option(compare_request *request, int code, char **argv)
{
    switch (code) {
    case REPEATS:
        request->repeats = parse_repeats(optarg);
        break;
    case STRATEGIES:
        g_strfreev(request->strategies);
        request->strategies = split_list("--strategies", optarg);
        break;
    case SWEEP:
        parse_sweep(request, optarg);
        break;
    case TIMEOUT:
        request->time_limit = parse_seconds(optarg);
        break;
    case PLOT:
        request->plotted = parse_metric(optarg);
        break;
    case HELP:
        fputs(help, stdout);
        finish_stdout();
        exit(EXIT_SUCCESS);
    case ':':
        fatal("%s needs a value", argv[optind - 1]);
    case '?':
        fatal("compare has no option %s; the model's own flags go after its name",
              optopt && !g_str_has_prefix(argv[optind - 1], "--") ? (char[]){'-', (char)optopt, 0}
                                                                  : argv[optind - 1]);
    default:
        request->report_path[code] = take_report_path(argv);
    }
}

compare_request parse_request(int argc, char **argv)
{
    compare_request request = {.repeats = DEFAULT_REPEATS, .plotted = METRIC_RATE};
    for (int code; (code = getopt_long(argc, argv, "+:h", options, NULL)) != -1;)
        take_option(&request, code, argv);
    if (optind >= argc)
        fatal("no model to run; usage: twcc compare [OPTION]... -- ./model [ARGUMENT]...");
    request.command = argv + optind;
    if (request.plotted != METRIC_RATE && !request.swept_flag)
        fatal("--plot needs a --sweep");
    check_report_paths(&request);
    return request;
}

void clear_request(compare_request *request)
{
    g_strfreev(request->strategies);
    g_strfreev(request->swept_values);
    g_free(request->swept_flag);
}
