/* qsort and bsearch, calling the comparator's clone.
 *
 * A comparator can abandon the event, which would leak the buffer of libc's qsort. So this is a
 * merge sort of its own that makes the same comparisons as glibc's, and orders ties alike. */
#include "undo/libc/wrappers.h"

enum { STACK_BUFFER = 4096 };

typedef int (*comparator)(const void *, const void *);
typedef int (*comparator_with_context)(const void *, const void *, void *);

typedef struct {
    twc_function compare;
    bool takes_context;
    void *context;
    size_t size;
    char *buffer;
} sorting;

static twc_function clone_of(twc_function plain)
{
    twc_variant variant = twc_thread.variant == TWC_FORWARD ? TWC_LOGGED : twc_thread.variant;
    return twc_is_instrumented() ? twc_clone_to_call(plain, variant, twc_call_site()) : plain;
}

static int compare(const sorting *job, const void *left, const void *right)
{
    return job->takes_context ? ((comparator_with_context)job->compare)(left, right, job->context)
                              : ((comparator)job->compare)(left, right);
}

static void merge_sort(const sorting *job, char *base, size_t count)
{
    if (count < 2)
        return;
    size_t size = job->size;
    char *middle = base + count / 2 * size;
    merge_sort(job, base, count / 2);
    merge_sort(job, middle, count - count / 2);
    char *left = base;
    char *right = middle;
    char *merged = job->buffer;
    while (left < middle && right < base + count * size) {
        char **taken = compare(job, left, right) <= 0 ? &left : &right;
        merged = mempcpy(merged, *taken, size);
        *taken += size;
    }
    merged = mempcpy(merged, left, (size_t)(middle - left));
    memcpy(base, job->buffer, (size_t)(merged - job->buffer));
}

/* A large buffer comes from the LP's heap, which a rollback reclaims. Being large, it is dead
 * before and after, and needs no logging. */
static void sort(sorting job, void *base, size_t count)
{
    size_t bytes = twc_array_size(count, job.size);
    if (count < 2 || bytes == 0)
        return;
    const char *site = twc_thread.site;
    job.compare = clone_of(job.compare);
    twc_before_write(base, bytes);
    char on_stack[STACK_BUFFER];
    job.buffer = bytes <= sizeof on_stack ? on_stack : twc_libc_malloc(bytes);
    if (!job.buffer)
        twc_give_up(TWC_OVERSIZE, "qsort: out of memory");
    merge_sort(&job, base, count);
    twc_thread.site = site;
    if (job.buffer != on_stack)
        twc_libc_free(job.buffer);
}

void twc_libc_qsort(void *base, size_t count, size_t size, comparator order)
{
    if (twc_is_instrumented())
        sort((sorting){.compare = (twc_function)order, .size = size}, base, count);
    else
        qsort(base, count, size, order);
}

void twc_libc_qsort_r(void *base, size_t count, size_t size, comparator_with_context order,
                      void *context)
{
    sorting job = {
        .compare = (twc_function)order, .takes_context = true, .context = context, .size = size};
    if (twc_is_instrumented())
        sort(job, base, count);
    else
        qsort_r(base, count, size, order, context);
}

void *twc_libc_bsearch(const void *key, const void *base, size_t count, size_t size,
                       comparator order)
{
    return count ? bsearch(key, base, count, size, (comparator)clone_of((twc_function)order))
                 : NULL;
}
