/* Odd corners of GNU C. Every function must be rewritten into something that compiles. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <alloca.h>
#include <assert.h>
#include <ctype.h>
#include <immintrin.h>
#include <math.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <threads.h>
#include <twcc.h>
typedef struct node {
    struct node *next;
    int v;
    struct {
        int a : 3;
    } in[2];
} node;
typedef int fn(int *);
fn by_typedef;
int implicit_user(int *p)
{
    extern int blockscope(int *);
    extern int blockvar;
    blockvar++;
    return blockscope(p) + by_typedef(p);
}
void vec(float *p, __m128i *q)
{
    _mm_storeu_ps(p, _mm_add_ps(_mm_loadu_ps(p), _mm_set1_ps(1)));
    _mm_storeu_si128(q, _mm_shuffle_epi32(_mm_loadu_si128(q), 3));
    void *m = _mm_malloc(8, 16);
    _mm_free(m);
}
void shadow(node *node)
{
    node->next->next->v++;
    node = node->next;
    node->v = 1;
    node->in[1].a++;
}
void sh2(node *n)
{
    node *node = n->next;
    n->next = 0;
    node->v++;
    node->next->next->v += 2;
}
int (*retarr(int (*a)[3]))[3]
{
    (*a)[0]++;
    return a;
}
void vl(int n, int a[n][n])
{
    a[1][1]++;
    typedef int row[n];
    row *r = a;
    r[0][0]--;
}
void reg(register int *p, register int n)
{
    register int k = n * *p;
    p[k]++;
    p[n]++;
}
void sa(struct sigaction *s)
{
    s->sa_handler = 0;
}
void va(char *b, const char *f, ...)
{
    va_list a;
    va_start(a, f);
    vsnprintf(b, 8, f, a);
    va_end(a);
}
void val(int *p, va_list a)
{
    *p = va_arg(a, int);
}
void empty(int *p)
{
    ;
    {
    }
    if (*p)
        ;
    else
        ;
    for (;;) {
        if ((*p)++ > 3)
            break;
    }
    switch (*p) {
    }
    switch (*p)
    default:
        ++*p;
}
void lbl(int *p)
{
a:
b:
    (*p)++;
}
void dangling(int *p)
{
    if (p[0])
        if (p[1])
            p[2]++;
        else
            p[3]++;
    if (p[4])
        while (p[5])
            if (p[6]--)
                p[5]--;
    if (p[0])
        for (int i = 0; i < 3; i++)
            p[i]++;
    else if (p[1])
        return;
    else
        p[1]++;
    p[2]++;
}
void stat_assert(int *p)
{
    _Static_assert(1, "x");
    _Alignas(16) int x = *p;
    __extension__ int y = x;
    __attribute__((unused)) int z;
    p[y]++;
    struct l {
        int q;
    } l = {1}, *m = &l;
    m->q++;
    enum { A = 2 };
    p[A]++;
    p[sizeof l]++;
}
void digraph(int *p)
<%
    p<:0:>++;
%>
void strs(const char **p)
{
    *p = "a,\"("
         "b?"
         "?)";
    p[',' - 44] = (const char *)L"x";
}
_Noreturn void die(int *p)
{
    *p = 1;
    exit(1);
}
int nr(int *p)
{
    if (*p)
        die(p);
    else
        return ++*p;
}
void vd(int *p)
{
    return (void)++*p;
}
void vd2(int *p)
{
    if (*p)
        return vd(p);
    p[1]++;
}
struct big {
    int a[9];
    const int c;
};
struct big byval(struct big b, int *p)
{
    b.a[0]++;
    *p = b.a[0];
    return b;
}
void usebig(struct big *b, int *p)
{
    *p = byval(*b, p).a[1];
}
static inline int unused_inline(int *p)
{
    return ++*p;
}
void ter(int *p, int c)
{
    c ? p[0]++ : p[1]++;
    p[0]++, p[1]--;
    c &&p[2]++;
    *p = c ? p[3]++ : 0;
}
#ifndef __clang__
void flt(_Float64 *p, long double *q, _Float128 *r)
{
    *p += 1;
    *q -= 2;
    *r += 1;
}
#endif
void al(int n, int *p)
{
    int *t = alloca(n);
    t[0] = 1;
    *p = isnan((double)n) + isalpha(n) + tolower(n) + fpclassify(1.0) + (int)INFINITY;
    assert(*p);
}
thread_local int tl[3];
thread_local struct {
    int a;
} ts;
void tls(int i)
{
    tl[i] = tl[0] + 1;
    ts.a = 3;
    ts.a++;
    int *p = tl;
    *p = 2;
}
void arrinit(int *p)
{
    int a[] = {p[0]++, [3] = p[1]++};
    node n = {.v = p[2]++, .next = 0};
    p[a[0]] = n.v;
}
void anon(void *v)
{
    struct {
        int a;
    } *s = v;
    s->a++;
    s = s + 1;
    s->a = 2;
}
void fp(void (*f)(int *), int *p, void g(int *))
{
    f(p);
    g(p);
    (f ? f : g)(p);
}
void named(int *) __asm__("renamed");
void named(int *p)
{
    ++*p;
}
__attribute__((visibility("hidden"))) void hid(int *p)
{
    ++*p;
}
int implicit_ret(int *p)
{
    if (*p) {
        ++*p;
        return 1;
    }
}
void asmout(int *p)
{
    __asm__("" : "+r"(*p));
    __asm__ volatile("" : "=m"(p[1]) : "m"(p[2]));
}
void cmp(int *p)
{
    for (p[0] = 0, p[1] = 1; p[0] < 3; p[0]++, p[1]--)
        continue;
    int i = p[0]++, j = i + p[1]++;
    p[i] += p[j];
}
void ünï(int *p)
{
    ++*p;
}
void casey(int *p, int k)
{
    switch (k) {
        int z;
    case 1:
        z = 2;
        p[z]++;
        break;
    case 2: {
    case 3:
        p[0]++;
    }
    }
    switch (p[1]) {
    case 1:;
        int y = p[0]++;
        p[y]++;
        break;
    case 5:
    default:
        break;
    }
}
void *memf(char *d, const char *s)
{
    return strcpy(d, s), __builtin_memset(d, 0, 3), __builtin_strlen(d) ? __builtin_malloc(3) : 0;
}
void bl(_Bool *b, int *p)
{
    _Bool k = *b;
    *b = !k;
    if (k)
        ++*p;
    p[*b]++;
}
