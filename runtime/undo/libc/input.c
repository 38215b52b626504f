/* Hazards that init may well use, and that would hand a block of an LP's heap to libc. */
#include "undo/libc/wrappers.h"
#include "undo/owned.h"

#include <errno.h>

static void refuse_to_speculate(const char *reason)
{
    if (twc_is_speculating())
        twc_irreversible(twc_call_site(), reason);
}

static bool make_room(char **line, size_t *capacity, size_t size)
{
    if (*line && *capacity >= size)
        return true;
    char *grown = twc_libc_realloc(*line, size);
    if (!grown)
        return false;
    twc_before_write(line, sizeof *line);
    twc_before_write(capacity, sizeof *capacity);
    *line = grown;
    *capacity = size;
    return true;
}

/* The line goes into the LP's heap, where later events may use it freely. */
ssize_t twc_libc_getdelim(char **line, size_t *capacity, int delimiter, FILE *stream)
{
    refuse_to_speculate("reads a file");
    bool uses_lp_heap = twc_thread.lp && twc_thread.uses_lp_heap;
    if (!line || !capacity) {
        errno = EINVAL;
        return -1;
    }
    if (!uses_lp_heap && !twc_is_in_owned_region(*line))
        return getdelim(line, capacity, delimiter, stream);
    char *text = NULL;
    size_t text_capacity = 0;
    ssize_t length = getdelim(&text, &text_capacity, delimiter, stream);
    if (length >= 0 && make_room(line, capacity, (size_t)length + 1))
        twc_libc_memcpy(*line, text, (size_t)length + 1);
    else
        length = -1;
    free(text);
    return length;
}

ssize_t twc_libc_getline(char **line, size_t *capacity, FILE *stream)
{
    return twc_libc_getdelim(line, capacity, '\n', stream);
}

/* A rollback would put old output back into a buffer in owned memory, so libc keeps its own. */
int twc_libc_setvbuf(FILE *stream, char *buffer, int mode, size_t size)
{
    refuse_to_speculate("changes a file's buffering");
    return setvbuf(stream, twc_is_in_owned_region(buffer) ? NULL : buffer, mode, size);
}

void twc_libc_setbuf(FILE *stream, char *buffer)
{
    twc_libc_setvbuf(stream, buffer, buffer ? _IOFBF : _IONBF, BUFSIZ);
}
