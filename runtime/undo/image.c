/* Reads the program headers once, on the main thread, before main. */
#include "undo/image.h"

#include <link.h>

/* NOLINTBEGIN(bugprone-reserved-identifier): AddressSanitizer's interface, if it is linked in. */
void *__asan_get_current_fake_stack(void) __attribute__((weak));
void *__asan_addr_is_in_fake_stack(void *stack, void *address, void **begin, void **end)
    __attribute__((weak));
/* NOLINTEND(bugprone-reserved-identifier) */

twc_image_layout twc_image;

static void find_constants(const struct dl_phdr_info *module)
{
    for (size_t i = 0; i < module->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &module->dlpi_phdr[i];
        if (segment->p_type != PT_LOAD)
            continue;
        if (segment->p_flags & PF_W)
            return;
        uintptr_t start = module->dlpi_addr + segment->p_vaddr;
        if (!twc_image.constants)
            twc_image.constants = start;
        twc_image.constants_size = start + segment->p_memsz - twc_image.constants;
    }
}

/* The model is in the module that holds the runtime, which is linked statically. */
static int examine_module(struct dl_phdr_info *module, size_t size, void *unused)
{
    (void)size;
    (void)unused;
    size_t offset = (uintptr_t)&twc_thread - (uintptr_t)module->dlpi_tls_data;
    for (size_t i = 0; i < module->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &module->dlpi_phdr[i];
        if (segment->p_type == PT_TLS && offset < segment->p_memsz) {
            twc_image.main_locals = module->dlpi_tls_data;
            twc_image.locals_size = segment->p_memsz;
            twc_image.context_offset = offset;
            find_constants(module);
            return 1;
        }
    }
    return 0;
}

__attribute__((constructor(101))) static void examine_image(void)
{
    dl_iterate_phdr(examine_module, NULL);
}

const void *twc_real_frame_of(const volatile void *address)
{
    if (!__asan_addr_is_in_fake_stack)
        return NULL;
    return __asan_addr_is_in_fake_stack(__asan_get_current_fake_stack(), (void *)address, NULL,
                                        NULL);
}
