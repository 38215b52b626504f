/* The twcc command: answers questions about itself, and hands the rest to the build. */
#include "build.h"
#include "compare/compare.h"
#include "tool/process.h"
#include "tool/report.h"
#include "tool/words.h"
#include "toolchain.h"

#include <stdlib.h>
#include <string.h>

static const char help[] =
    "twcc makes a plain C simulation reversible, so that it runs in parallel under Time Warp.\n"
    "\n"
    "  twcc model.c more.c -o model -lm    rewrite, compile and link, with any compiler options\n"
    "  twcc -c model.c                     the same, to an object; so `make CC=twcc` works\n"
    "  twcc model.c [-o FILE.c]            write model.tw.c, the rewritten source, to read\n"
    "  twcc --explain model.c              show how each write is undone, and what that costs\n"
    "  twcc compare -- ./model ARGS        run the strategies side by side (compare --help)\n"
    "\n"
    "Options of twcc's own; all others go to the compiler:\n"
    "  --cflags, --libs     print the flags that build a .tw.c file\n"
    "  --target=ross        generate reverse handlers for a ROSS model\n"
    "  --launch COMPILER    use this compiler, as a build system's launcher would\n"
    "  -save-temps          keep what is compiled, as NAME.tw.i\n"
    "  -v                   show each command that twcc runs\n"
    "  --version            print the compiler's version, then twcc's\n"
    "\n"
    "Environment:\n"
    "  TWCC_CC              the compiler, gcc or clang; default cc, or mpicc for ROSS\n"
    "  TWCC_TARGET          the default for --target: twcc or ross\n"
    "\n"
    "A built model lists its own flags under --help. See also: man twcc\n";

/* The compiler's lines come first, since build systems tell gcc from clang by them. */
static int print_version(const invocation *call)
{
    g_autoptr(GPtrArray) command = new_compiler_command(call);
    add_word(command, "--version");
    int status = run_compiler(call, command, NULL, NULL);
    puts("twcc " TWCC_VERSION);
    return status;
}

static void print_flags(const invocation *call)
{
    g_autoptr(GPtrArray) flags = new_words();
    if (call->wants_cflags) {
        add_include_folder(flags, "-I");
        add_exact_arithmetic(flags, call);
    }
    if (call->wants_libs)
        add_runtime_libraries(flags, call);
    /* Only white space is quoted: $(twcc --libs) would take any other quoting literally. */
    for (char **flag = words_of(flags); *flag; flag++) {
        g_autofree char *spelling = strpbrk(*flag, " \t") ? quote_word(*flag) : g_strdup(*flag);
        printf("%s%s", spelling, flag[1] ? " " : "");
    }
    putchar('\n');
}

static void refuse_to_recurse(void)
{
    static const char marker[] = "TWCC_RUNNING";
    if (g_getenv(marker))
        fatal("twcc's compiler is twcc itself; set TWCC_CC to gcc or clang");
    g_setenv(marker, "1", true);
}

int main(int argc, char **argv)
{
    catch_ending_signals();
    if (argc == 1)
        note("try 'twcc --help'");
    else if (g_str_equal(argv[1], "compare"))
        return compare_main(argc - 1, argv + 1);

    refuse_to_recurse();
    invocation *call = parse_invocation(argv + 1);
    int status = EXIT_SUCCESS;
    if (call->wants_help)
        fputs(help, stdout);
    else if (call->wants_version)
        status = print_version(call);
    else if (call->wants_cflags || call->wants_libs)
        print_flags(call);
    else
        status = build(call);
    finish_stdout();
    return status;
}
