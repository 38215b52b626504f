#include "kernel/flag.h"

#include "kernel/error.h"
#include "state/strategy.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char size_units[] = "KMGT";

twc_size_text twc_format_size(size_t bytes)
{
    twc_size_text size;
    double value = (double)bytes;
    int unit = 0;
    for (; value >= 1024 && size_units[unit]; unit++)
        value /= 1024;
    snprintf(size.text, sizeof size.text, "%g%.*s", ceil(value * 10) / 10, unit > 0,
             size_units + (unit ? unit - 1 : 0));
    return size;
}

static const char *choice_name(const twc_flag *flag, unsigned index)
{
    if (flag->type == TWC_FLAG_CHOICE)
        return flag->choices[index];
    return twc_strategies[index] ? twc_strategies[index]->name : NULL;
}

static void list_choices(const twc_flag *flag, char *into, size_t room)
{
    size_t used = 0;
    for (unsigned i = 0; choice_name(flag, i) && used < room; i++)
        used += (size_t)snprintf(into + used, room - used, i ? ", %s" : "%s", choice_name(flag, i));
}

static _Noreturn void reject(const twc_flag *flag, const char *text, const char *expected)
{
    twc_die(TWC_EXIT_USAGE, "--%s=%s: expected %s", flag->name, text, expected);
}

static unsigned read_choice(const twc_flag *flag, const char *text)
{
    for (unsigned i = 0; choice_name(flag, i); i++)
        if (!strcmp(text, choice_name(flag, i)))
            return i;
    char choices[400] = "one of ";
    list_choices(flag, choices + strlen(choices), sizeof choices - strlen(choices));
    reject(flag, text, choices);
}

static void check_number(const twc_flag *flag, const char *text, const char *rest, double value,
                         const char *kind)
{
    bool bounded = flag->least < flag->most;
    bool fits = !bounded || (value >= flag->least && value <= flag->most);
    if (rest != text && !*rest && !errno && !isnan(value) && fits)
        return;
    char expected[100];
    if (bounded && isinf(flag->most))
        snprintf(expected, sizeof expected, "%s, at least %g", kind, flag->least);
    else if (bounded)
        snprintf(expected, sizeof expected, "%s from %g to %.10g", kind, flag->least, flag->most);
    reject(flag, text, bounded ? expected : kind);
}

static size_t read_size(const twc_flag *flag, const char *text)
{
    char *rest = NULL;
    double bytes = strtod(text, &rest);
    const char *unit = *rest ? strchr(size_units, toupper((unsigned char)*rest)) : NULL;
    if (unit) {
        bytes = ldexp(bytes, 10 * (int)(unit - size_units + 1));
        rest++;
    }
    bool suffix_known = !*rest || !strcasecmp(rest, "B") || (unit && !strcasecmp(rest, "iB"));
    if (!isdigit((unsigned char)*text) || !suffix_known || bytes < flag->least || bytes > 0x1p60)
        reject(flag, text, "a size like 4096, 512K, 64M or 2G");
    return (size_t)ceil(bytes);
}

void twc_flag_set(const twc_flag *flag, const char *text)
{
    char *rest = NULL;
    errno = 0;
    switch (flag->type) {
    case TWC_FLAG_SWITCH:
        if (*text)
            reject(flag, text, "no value");
        *(bool *)flag->variable = true;
        break;
    case TWC_FLAG_LONG:
        *(long *)flag->variable = strtol(text, &rest, 10);
        check_number(flag, text, rest, (double)*(long *)flag->variable, "a whole number");
        break;
    case TWC_FLAG_SEED:
        *(uint64_t *)flag->variable = strtoull(text, &rest, 10);
        check_number(flag, text, strchr(text, '-') ? text : rest, 0, "a whole number, at least 0");
        break;
    case TWC_FLAG_DOUBLE:
        *(double *)flag->variable = strtod(text, &rest);
        check_number(flag, text, rest, *(double *)flag->variable, "a number");
        break;
    case TWC_FLAG_SIZE:
        *(size_t *)flag->variable = read_size(flag, text);
        break;
    case TWC_FLAG_STRING:
        *(const char **)flag->variable = text;
        break;
    case TWC_FLAG_CHOICE:
        *(unsigned *)flag->variable = read_choice(flag, text);
        break;
    case TWC_FLAG_STRATEGY:
        *(const twc_strategy **)flag->variable = twc_strategies[read_choice(flag, text)];
        break;
    }
    if (flag->given)
        *flag->given = true;
}

static void print_value(const twc_flag *flag)
{
    const void *variable = flag->variable;
    if (flag->unset)
        fputs(flag->unset, stdout);
    else if (flag->type == TWC_FLAG_LONG)
        printf("%ld", *(const long *)variable);
    else if (flag->type == TWC_FLAG_SEED)
        printf("%" PRIu64, *(const uint64_t *)variable);
    else if (flag->type == TWC_FLAG_DOUBLE)
        printf("%g", *(const double *)variable);
    else if (flag->type == TWC_FLAG_SIZE)
        fputs(twc_format_size(*(const size_t *)variable).text, stdout);
    else if (flag->type == TWC_FLAG_STRING)
        fputs(*(const char *const *)variable ? *(const char *const *)variable : "none", stdout);
    else if (flag->type == TWC_FLAG_CHOICE)
        fputs(flag->choices[*(const unsigned *)variable], stdout);
    else
        fputs((*(const twc_strategy *const *)variable)->name, stdout);
}

void twc_flag_print_help(const twc_flag *flag)
{
    enum { COLUMN = 26 };
    static const char *const placeholders[] = {"",      "=N",    "=SEED", "=X",
                                               "=SIZE", "=TEXT", "=NAME", "=NAME"};
    int width = printf("  --%s%s ", flag->name, placeholders[flag->type]);
    printf("%*s%s", width < COLUMN ? COLUMN - width : 0, "", flag->help ? flag->help : "");
    if (flag->type == TWC_FLAG_CHOICE) {
        char choices[200];
        list_choices(flag, choices, sizeof choices);
        printf(": %s", choices);
    }
    if (flag->type != TWC_FLAG_SWITCH) {
        fputs(" (default ", stdout);
        print_value(flag);
        putchar(')');
    }
    putchar('\n');
    for (size_t i = 0; flag->type == TWC_FLAG_STRATEGY && twc_strategies[i]; i++)
        printf("      %-*s%s\n", COLUMN - 6, twc_strategies[i]->name, twc_strategies[i]->summary);
}
