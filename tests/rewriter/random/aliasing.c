/* Prints a feature for features/model.h, made at random from the seed given. Its statements use a
 * few cells through every sort of alias, so that an operand, an index, a pointer or a condition
 * often depends on what is written. No statement has undefined behaviour. */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { FUNCTIONS = 8, STATEMENTS = 5, DEEPEST = 3 };

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define ONE_OF(array) ((array)[below(COUNT(array))])

typedef struct {
    int function; /* may call those before it */
    int depth;
    bool in_loop;
} context;

static uint64_t seed;

static unsigned below(size_t bound)
{
    seed = seed * 6364136223846793005U + 1442695040888963407U;
    return (unsigned)((seed >> 33) % bound);
}

static void print_block(context outer);
static void print_pattern(const char *pattern, context where);

/* In a pattern, W is a word, L any lvalue, E an expression, P a pointer to a word, B a block and
 * F an earlier function. */
static const char *const words[] = {"s->a",
                                    "s->b",
                                    "s->cells[s->a % 4]",
                                    "s->cells[k % 4]",
                                    "s->cells[E % 4]",
                                    "s->cells[1]",
                                    "(*p)",
                                    "(*q)",
                                    "(*s->pointer)",
                                    "s->both.word",
                                    "s->next->a",
                                    "s->heap[k % 2]",
                                    "s->pairs[s->b % 2].left",
                                    "local",
                                    "(*(s->cells + i % 4))"};
static const char *const lvalues[] = {
    "W",         "W",        "W",        "s->both.bytes[k % 4]",
    "s->narrow", "s->field", "s->truth", "((unsigned char *)s->cells)[E % 16]",
    "s->wide"};
static const char *const expressions[] = {"W", "W",  "(unsigned)L", "k",       "i",
                                          "n", "3U", "(W + k)",     "(n ^ 5U)"};
static const char *const pointers[] = {"&W", "&W", "p", "q", "&local", "s->cells"};
static const char *const simple_statements[] = {
    "L += E;",
    "L -= E;",
    "L ^= E;",
    "L = E;",
    "W++;",
    "--W;",
    "s->a = s->a + E;",
    "*p = *p - E;",
    "s->b = ~s->b;",
    "s->cells[s->a++ % 4] += k;",
    "s->cells[--s->b % 4] = n;",
    "s->cells[twc_below(4)] ^= E;",
    "s->cells[twc_below(1 + E % 4)]++;",
    "W += (unsigned)twc_random();",
    "W -= scramble(E);",
    "s->pairs[k % 2] = s->pairs[E % 2];",
    "s->pointer = s->cells + E % 4;",
    "s->pointer = k & 1 ? &s->a : &s->both.word;",
    "{ unsigned t = s->cells[k % 4]; s->cells[k % 4] = s->a; s->a = t; }",
    "{ unsigned t = *p; *p = *q; *q = t; }",
    "{ unsigned t = s->cells[s->b % 4]; s->cells[s->b % 4] = s->b; s->b = t; }",
    "(void)(E & 1 ? W++ : W--);",
    "(void)(E & 2 && (W += E));",
    "F(s, P, P, E);",
    "s->b = F(s, P, P, n);",
    "if (E % 5 == 0) return W++;",
};
static const char *const compound_statements[] = {
    "if (E & 1) B",
    "if (E % 3 == 0) B else B",
    "if (W++ & 2) B",
    "{ unsigned k = (unsigned)twc_below(9); B }",
    "{ unsigned fresh = E; { unsigned k = fresh; B B } }",
    "{ unsigned *fresh = P; { unsigned *p = fresh; B B } }",
    "switch (E % 4) { case 0: B break; case 1: case 2: B break; default: B }",
};
static const char *const loops[] = {
    "for (unsigned i = 0; i < n % 3; i++) B",
    "for (unsigned i = 0; i < s->a % 4; i++) B",
    "for (unsigned i = k % 3; i > 0; i--) B",
};

static void print_pattern(const char *pattern, context where)
{
    for (const char *at = pattern; *at; at++) {
        context inner = where;
        inner.depth++;
        if (*at == 'W')
            print_pattern(where.depth > 2 * DEEPEST ? "s->a" : ONE_OF(words), inner);
        else if (*at == 'L')
            print_pattern(ONE_OF(lvalues), inner);
        else if (*at == 'E')
            print_pattern(ONE_OF(expressions), inner);
        else if (*at == 'P')
            print_pattern(ONE_OF(pointers), inner);
        else if (*at == 'B')
            print_block(inner);
        else if (*at == 'F')
            printf("f%u", below((size_t)where.function));
        else
            putchar(*at);
    }
}

static void print_statement(context where)
{
    unsigned kind = where.depth < DEEPEST ? below(10) : 9;
    if (kind < 2) {
        print_pattern(ONE_OF(compound_statements), where);
    } else if (kind == 2) {
        where.in_loop = true;
        print_pattern(ONE_OF(loops), where);
    } else if (where.in_loop && below(8) == 0) {
        print_pattern(below(2) ? "if (E & 4) break;" : "if (E & 8) continue;", where);
    } else {
        print_pattern(ONE_OF(simple_statements), where);
    }
    putchar('\n');
}

static void print_block(context outer)
{
    puts("{");
    for (unsigned count = 1 + below(outer.depth == 0 ? STATEMENTS : 2); count > 0; count--)
        print_statement(outer);
    putchar('}');
}

static const char opening[] =
    "#include <stdlib.h>\n#include <twcc.h>\n"
    "typedef struct state {\n"
    "    unsigned a, b, cells[4], *pointer, *heap, field : 5;\n"
    "    union { unsigned word; unsigned char bytes[4]; } both;\n"
    "    struct { unsigned left, right; } pairs[2];\n"
    "    struct state *next;\n"
    "    unsigned char narrow;\n    _Bool truth;\n    unsigned long wide;\n"
    "} state;\n"
    "static unsigned scramble(unsigned n) { return n * 7 + 1; }\n"
    "static unsigned f0(state *s, unsigned *p, unsigned *q, unsigned n) { return *p += n; }\n";

static const char closing[] =
    "    uint64_t sum = s->a + s->b + s->field + s->both.word + s->narrow + s->truth + s->wide;\n"
    "    for (int i = 0; i < 4; i++)\n"
    "        sum = sum * 31 + s->cells[i] + s->pairs[i % 2].left + s->heap[i % 2];\n"
    "    return sum + local;\n}\n#include \"model.h\"\n";

/* Some functions are external, as those know nothing about their arguments. */
static void print_function(int number)
{
    printf("%sunsigned f%d(state *s, unsigned *p, unsigned *q, unsigned n)\n{\n"
           "unsigned local = n, k = %s, i = 1;\n",
           below(3) ? "static " : "", number, below(2) ? "s->b" : "n / 8");
    print_block((context){.function = number});
    puts("\nreturn local;\n}");
}

int main(int argc, char **argv)
{
    if (argc != 2)
        return EXIT_FAILURE;
    seed = strtoull(argv[1], NULL, 10) * 0x9e3779b97f4a7c15U;
    fputs(opening, stdout);
    for (int i = 1; i <= FUNCTIONS; i++)
        print_function(i);
    puts("static uint64_t step(state *s, uint64_t input)\n{\n    unsigned local = 0;\n"
         "    if (!s->next) {\n"
         "        s->next = s;\n        s->pointer = &s->a;\n"
         "        s->heap = calloc(2, sizeof *s->heap);\n    }");
    static const char *const targets[] = {"&s->a", "&s->b", "&s->cells[input % 4]", "&local"};
    for (int i = 1; i <= FUNCTIONS; i++) {
        const char *first = ONE_OF(targets), *second = ONE_OF(targets);
        printf("    local += f%d(s, %s, %s, (unsigned)(input >> %d));\n", i, first, second, 4 * i);
    }
    fputs(closing, stdout);
    return EXIT_SUCCESS;
}
