/* The table of compiler options. The longest name that matches decides. */
#include "options.h"

#include <glib.h>
#include <string.h>

static const option_rule rules[] = {
    {"-c", FORM_FLAG, ROLE_STAGE, NULL},
    {"-S", FORM_FLAG, ROLE_STAGE, NULL},
    {"-E", FORM_FLAG, ROLE_STAGE, NULL},
    {"-M", FORM_FLAG, ROLE_STAGE, NULL},
    {"-MM", FORM_FLAG, ROLE_STAGE, NULL},
    {"-###", FORM_FLAG, ROLE_STAGE, NULL},
    {"-fsyntax-only", FORM_FLAG, ROLE_STAGE, NULL},
    {"--compile", FORM_FLAG, ROLE_STAGE, "-c"},
    {"--assemble", FORM_FLAG, ROLE_STAGE, "-S"},
    {"--preprocess", FORM_FLAG, ROLE_STAGE, "-E"},
    {"-o", FORM_EITHER, ROLE_OUTPUT, NULL},
    {"--output", FORM_EITHER, ROLE_OUTPUT, "-o"},
    {"-x", FORM_EITHER, ROLE_LANGUAGE, NULL},
    {"--language", FORM_EITHER, ROLE_LANGUAGE, "-x"},

    {"-D", FORM_EITHER, ROLE_PREPROCESSOR, NULL},
    {"-U", FORM_EITHER, ROLE_PREPROCESSOR, NULL},
    {"-I", FORM_EITHER, ROLE_PREPROCESSOR, NULL},
    {"-A", FORM_EITHER, ROLE_PREPROCESSOR, NULL},
    {"--define-macro", FORM_EITHER, ROLE_PREPROCESSOR, "-D"},
    {"--undefine-macro", FORM_EITHER, ROLE_PREPROCESSOR, "-U"},
    {"--include-directory", FORM_EITHER, ROLE_PREPROCESSOR, "-I"},
    {"--include", FORM_EITHER, ROLE_PREPROCESSOR, "-include"},
    {"-include", FORM_EITHER, ROLE_PREPROCESSOR, NULL},
    {"-include-pch", FORM_SEPARATE, ROLE_PREPROCESSOR, NULL},
    {"-imacros", FORM_EITHER, ROLE_PREPROCESSOR, NULL},
    {"-isystem", FORM_EITHER, ROLE_PREPROCESSOR, NULL},
    {"-iquote", FORM_EITHER, ROLE_PREPROCESSOR, NULL},
    {"-idirafter", FORM_EITHER, ROLE_PREPROCESSOR, NULL},
    {"-iprefix", FORM_EITHER, ROLE_PREPROCESSOR, NULL},
    {"-iwithprefix", FORM_EITHER, ROLE_PREPROCESSOR, NULL},
    {"-iwithprefixbefore", FORM_EITHER, ROLE_PREPROCESSOR, NULL},
    {"-isysroot", FORM_EITHER, ROLE_PREPROCESSOR, NULL},
    {"-imultilib", FORM_EITHER, ROLE_PREPROCESSOR, NULL},
    {"-undef", FORM_FLAG, ROLE_PREPROCESSOR, NULL},
    {"-Wp,", FORM_PREFIX, ROLE_PREPROCESSOR, NULL},
    {"-Xpreprocessor", FORM_SEPARATE, ROLE_PREPROCESSOR, NULL},
    {"-finput-charset=", FORM_PREFIX, ROLE_PREPROCESSOR, NULL},

    {"-MD", FORM_FLAG, ROLE_DEPENDENCY, NULL},
    {"-MMD", FORM_FLAG, ROLE_DEPENDENCY, NULL},
    {"-MP", FORM_FLAG, ROLE_DEPENDENCY, NULL},
    {"-MG", FORM_FLAG, ROLE_DEPENDENCY, NULL},
    {"-MF", FORM_EITHER, ROLE_DEPENDENCY, NULL},
    {"-MT", FORM_EITHER, ROLE_DEPENDENCY, NULL},
    {"-MQ", FORM_EITHER, ROLE_DEPENDENCY, NULL},
    {"-MJ", FORM_EITHER, ROLE_DEPENDENCY, NULL},

    {"-P", FORM_FLAG, ROLE_LISTING, NULL},
    {"-Wp,-P", FORM_FLAG, ROLE_LISTING, NULL},
    {"-C", FORM_FLAG, ROLE_LISTING, NULL},
    {"-CC", FORM_FLAG, ROLE_LISTING, NULL},
    {"-dD", FORM_FLAG, ROLE_LISTING, NULL},
    {"-dI", FORM_FLAG, ROLE_LISTING, NULL},
    {"-dM", FORM_FLAG, ROLE_LISTING, NULL},
    {"-dN", FORM_FLAG, ROLE_LISTING, NULL},
    {"-dU", FORM_FLAG, ROLE_LISTING, NULL},
    {"-fdirectives-only", FORM_FLAG, ROLE_LISTING, NULL},
    {"-fpch-preprocess", FORM_FLAG, ROLE_LISTING, NULL},
    {"-frewrite-includes", FORM_FLAG, ROLE_LISTING, NULL},

    {"-save-temps", FORM_PREFIX, ROLE_LAST_STEP, NULL},
    {"--save-temps", FORM_PREFIX, ROLE_LAST_STEP, "-save-temps"},
    {"-fprofile-use", FORM_PREFIX, ROLE_LAST_STEP, NULL},
    {"-fprofile-instr-use", FORM_PREFIX, ROLE_LAST_STEP, NULL},
    {"-fopt-info", FORM_PREFIX, ROLE_LAST_STEP, NULL},
    {"-ftime-report", FORM_PREFIX, ROLE_LAST_STEP, NULL},
    {"-dumpbase", FORM_SEPARATE, ROLE_LAST_STEP, NULL},
    {"-dumpbase-ext", FORM_SEPARATE, ROLE_LAST_STEP, NULL},
    {"-dumpdir", FORM_SEPARATE, ROLE_LAST_STEP, NULL},
    {"-v", FORM_FLAG, ROLE_LAST_STEP, NULL},
    {"--verbose", FORM_FLAG, ROLE_LAST_STEP, "-v"},

    {"-l", FORM_EITHER, ROLE_LINKER, NULL},
    {"-L", FORM_EITHER, ROLE_LINKER, NULL},
    {"-T", FORM_EITHER, ROLE_LINKER, NULL},
    {"-u", FORM_EITHER, ROLE_LINKER, NULL},
    {"-z", FORM_EITHER, ROLE_LINKER, NULL},
    {"-e", FORM_SEPARATE, ROLE_LINKER, NULL},
    {"-rpath", FORM_SEPARATE, ROLE_LINKER, NULL},
    {"-Xlinker", FORM_SEPARATE, ROLE_LINKER, NULL},
    {"-Wl,", FORM_PREFIX, ROLE_LINKER, NULL},
    {"-fuse-ld=", FORM_PREFIX, ROLE_LINKER, NULL},
    {"--ld-path=", FORM_PREFIX, ROLE_LINKER, NULL},
    {"-rtlib=", FORM_PREFIX, ROLE_LINKER, NULL},
    {"--rtlib=", FORM_PREFIX, ROLE_LINKER, NULL},
    {"-static", FORM_PREFIX, ROLE_LINKER, NULL},
    {"-shared", FORM_FLAG, ROLE_LINKER, NULL},
    {"--shared", FORM_FLAG, ROLE_LINKER, "-shared"},
    {"-shared-lib", FORM_PREFIX, ROLE_LINKER, NULL},
    {"-r", FORM_FLAG, ROLE_LINKER, NULL},
    {"-s", FORM_FLAG, ROLE_LINKER, NULL},
    {"-pie", FORM_FLAG, ROLE_LINKER, NULL},
    {"-no-pie", FORM_FLAG, ROLE_LINKER, NULL},
    {"-rdynamic", FORM_FLAG, ROLE_LINKER, NULL},
    {"-nostdlib", FORM_FLAG, ROLE_LINKER, NULL},
    {"-nostartfiles", FORM_FLAG, ROLE_LINKER, NULL},
    {"-nodefaultlibs", FORM_FLAG, ROLE_LINKER, NULL},

    {"-B", FORM_EITHER, ROLE_GENERAL, NULL},
    {"--param", FORM_EITHER, ROLE_GENERAL, NULL},
    {"--sysroot", FORM_EITHER, ROLE_GENERAL, NULL},
    {"--std", FORM_EITHER, ROLE_GENERAL, NULL},
    {"-specs", FORM_SEPARATE, ROLE_GENERAL, NULL},
    {"-target", FORM_SEPARATE, ROLE_GENERAL, NULL},
    {"-aux-info", FORM_SEPARATE, ROLE_GENERAL, NULL},
    {"-wrapper", FORM_SEPARATE, ROLE_GENERAL, NULL},
    {"-mllvm", FORM_SEPARATE, ROLE_GENERAL, NULL},
    {"-Xassembler", FORM_SEPARATE, ROLE_GENERAL, NULL},
    {"-Xclang", FORM_SEPARATE, ROLE_GENERAL, NULL},
};

static bool rule_matches(const option_rule *rule, const char *word)
{
    if (!g_str_has_prefix(word, rule->name))
        return false;
    char next = word[strlen(rule->name)];
    if (next == '\0' || rule->form == FORM_PREFIX)
        return true;
    return rule->form == FORM_EITHER && (rule->name[1] != '-' || next == '=');
}

const option_rule *find_option_rule(const char *word)
{
    const option_rule *best = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(rules); i++) {
        if (rule_matches(&rules[i], word) && (!best || strlen(rules[i].name) > strlen(best->name)))
            best = &rules[i];
    }
    return best;
}
