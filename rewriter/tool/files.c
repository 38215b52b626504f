/* A regular file is replaced by renaming. Anything else (a device, a pipe, a symbolic link) is
 * written through, since renaming would destroy it. */
#include "files.h"

#include "report.h"

#include <errno.h>
#include <ftw.h>
#include <glib.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static char *scratch_folder;
static pid_t scratch_owner; /* a forked child must leave the folder alone */

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)type, (void)place;
    remove(path);
    return 0;
}

void remove_scratch(void)
{
    enum { OPEN_FOLDERS = 8 };
    if (scratch_folder && scratch_owner == getpid())
        nftw(scratch_folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

static void make_scratch_folder(void)
{
    /* Like gcc, fall back on /tmp when TMPDIR is unusable. */
    const char *places[] = {g_get_tmp_dir(), "/tmp"};
    for (size_t i = 0; i < G_N_ELEMENTS(places) && !scratch_folder; i++) {
        g_autofree char *place = g_canonicalize_filename(places[i], NULL);
        g_autofree char *pattern = g_build_filename(place, "twcc-XXXXXX", NULL);
        if (g_mkdtemp(pattern))
            scratch_folder = g_steal_pointer(&pattern);
    }
    if (!scratch_folder)
        fatal("cannot make a temporary folder in %s: %s", places[0], g_strerror(errno));
    scratch_owner = getpid();
    atexit(remove_scratch);
}

const char *scratch_path(const char *name)
{
    static unsigned serial;
    if (!scratch_folder)
        make_scratch_folder();
    g_autofree char *folder = g_strdup_printf("%s/%u", scratch_folder, serial++);
    if (mkdir(folder, S_IRWXU) != 0)
        fatal("cannot make %s: %s", folder, g_strerror(errno));
    g_autofree char *path = g_build_filename(folder, name, NULL);
    return g_intern_string(path);
}

static bool write_through(const char *path, const char *text, size_t size)
{
    FILE *file = fopen(path, "w");
    if (!file)
        return false;
    bool written = fwrite(text, 1, size, file) == size;
    return fclose(file) == 0 && written;
}

void write_file(const char *path, const char *text, size_t size)
{
    struct stat status;
    g_autoptr(GError) error = NULL;
    if (g_str_equal(path, "-")) {
        fwrite(text, 1, size, stdout);
        finish_stdout();
    } else if (lstat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        if (!write_through(path, text, size))
            fatal("cannot write '%s': %s", path, g_strerror(errno));
    } else if (!g_file_set_contents(path, text, (gssize)size, &error)) {
        fatal("cannot write '%s': %s", path, error->message);
    }
}

void copy_file(const char *from, const char *to)
{
    g_autofree char *text = NULL;
    g_autoptr(GError) error = NULL;
    gsize size = 0;
    if (!g_file_get_contents(from, &text, &size, &error))
        fatal("%s", error->message);
    write_file(to, text, size);
}

bool is_same_file(const char *one, const char *other)
{
    struct stat first, second;
    return stat(one, &first) == 0 && stat(other, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}
