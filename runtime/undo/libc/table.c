/* Takes the address of each function by its symbol, which needs neither its header nor its type. */
#include "undo/libc/table.h"

#define MODEL_API(apply)                                                                           \
    apply(twc_send) apply(twc_send_priority) apply(twc_stop) apply(twc_now) apply(twc_self)        \
        apply(twc_lp_count) apply(twc_random) apply(twc_uniform) apply(twc_below)                  \
            apply(twc_exponential) apply(twc_normal) apply(twc_at_commit) apply(twc_will_write)

#define TWC_HAZARD(name, why, remedy)
#define TWC_READER(name) WRAPPER(name)
#define TWC_WRITER(name) WRAPPER(name)
#define TWC_REPLACED(name) WRAPPER(name)

#define TWC_HARMLESS(name) void symbol_##name(void) __asm__(#name) __attribute__((weak));
#define WRAPPER(name) void wrapper_##name(void) __asm__("twc_libc_" #name);
#include "twcc_libc.def"
MODEL_API(TWC_HARMLESS)
#undef TWC_HARMLESS
#undef WRAPPER

#define OWN_CLONE(function) {{function, function, function, function}},
#define TWC_HARMLESS(name) OWN_CLONE(symbol_##name)
#define WRAPPER(name) OWN_CLONE(wrapper_##name)
static const twc_clones table[] = {
#include "twcc_libc.def"
    MODEL_API(TWC_HARMLESS)};

const twc_clones *twc_library_clones(size_t *count)
{
    *count = sizeof table / sizeof *table;
    return table;
}
