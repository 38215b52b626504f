# The warnings about hazards and shared globals: all those expected, no others, and in a compiler's
# form. Then code that libclang cannot parse.
source "$(dirname "$0")/../common.sh"
source "$here/checks.sh"
cp "$here"/diagnostics/*.c .

for compiler in gcc $clang; do
    TWCC_CC=$compiler twcc hazards.c other_file.c -o model 2>warnings
    expected=0
    while IFS=: read -r file line column message; do
        expect_text warnings "^$file:$line:$column: warning: .*$message"
        expected=$((expected + 1))
    done < <(grep -n '/\* [0-9]*: ' hazards.c other_file.c | sed -E 's|^([^:]*:[0-9]*):.*/\* ([0-9]*): (.*) \*/|\1:\2:\3|')
    [ "$(grep -c ': warning: ' warnings)" = $expected ] || fail "unexpected warnings: $(cat warnings)"
    [ "$(grep -c ': note: ' warnings)" = $expected ] || fail "a warning has no remedy"
    grep -A1 -F '   43 |     *own = time(NULL);' warnings | grep -qx '      |            ^' ||
        fail "no source line and caret: $(cat warnings)"
done

build_quietly twcc -w hazards.c other_file.c -o model
expect_failure "hazards.c:43:12: error: " twcc -Werror -c hazards.c
[ ! -e hazards.o ] || fail "-Werror left an object"

# A nested function is gcc's alone. It is left as it is, with a warning if a handler reaches it.
cat >nested.c <<'END'
#include <stdint.h>
#include <stdlib.h>
typedef struct { uint64_t sum, *heap; } state;
static void add(state *s, uint64_t input)
{
    void inner(void) { s->sum += input; }
    inner();
    free(s->heap);
}
static uint64_t step(state *s, uint64_t input)
{
    s->heap = malloc(8);
    add(s, input);
    return s->sum;
}
#include "model.h"
END
TWCC_CC=gcc twcc -I"$here/features" nested.c -o nested 2>warnings
expect_text warnings "^nested.c:6:22: warning: .*twcc cannot parse 'add'"
record_sequential ./nested
expect_sequential_output ./nested --strategy=incremental --chaos=1
expect_stats .serialised
