# What a user or a build system can see of twcc must be what the back end named by $1 would show.
source "$(dirname "$0")/ring.sh"
export TWCC_CC=$1 TMPDIR=$PWD/temporary
command -v "$TWCC_CC" >/dev/null || skip "$TWCC_CC is not installed"

mkdir -p temporary sources/include sources/out
cd sources
cat >include/limit.h <<'C'
enum { LIMIT = 3 }; /* no guard, so including it twice is an error */
C
cat >clean.c <<'C'
#include "limit.h"
void bump(int *count) { *count += LIMIT * STEP; }
C
cat >warns.c <<'C'
#pragma message "a message"
#warning a warning
static int unused(void) { return 0; }
int pick(int *out, int which)
{
    int chosen, idle;
    if (which > 2)
        chosen = out[which];
    *out = which;
    return chosen;
}
C
echo 'int broken(void) { return }' >broken.c
echo 'int main(void) { return 0; }' >main.c
echo 'void set(int *count) { *count = LIMIT; }' >bare.c
printf '%s\n' "-Iinclude '-DSTEP=(1 + 1)'" @inner >outer
printf -- '-c\r\n"clean.c"\r\n' >inner
cd ..

# same ARGUMENT...: twcc and the compiler agree on the status, the messages, which files appear,
# and the text of dependency files.
same() {
    for compiler in "$TWCC_CC" twcc; do
        rm -rf work
        cp -r sources work
        (
            cd work
            "$compiler" "$@" 2>&1 </dev/null && echo "status 0" || echo "status $?"
            find . -type f | sort
            find . -name '*.d' | sort | xargs -rd '\n' cat
        ) >"seen-by-${compiler##*/}"
    done
    diff "seen-by-${TWCC_CC##*/}" seen-by-twcc || fail "twcc $* differs from the compiler"
}

same -O2 -Wall -Wextra -c warns.c
expect_text seen-by-twcc 'warns.c:.*chosen'
same -O2 -Wall -Werror -c warns.c
same -Wall -fdiagnostics-color=always -fsyntax-only warns.c
same -w -S warns.c
same -c broken.c main.c
same broken.c main.c -o program
same -c missing.c
same -c main.c --no-such-option
same -std=c99 -pedantic-errors -Wall -Wextra -Wconversion -Werror -c -I include -D STEP=1 clean.c
same @outer
same -c -include include/limit.h bare.c -oout/joined.o
same -c -Iinclude -DSTEP=1 -P clean.c bare.c -includelimit.h -E
same -c -Iinclude -DSTEP=1 -MMD -MP clean.c main.c
same -c -Iinclude -DSTEP=1 -MD clean.c -o 'out/a $b.o'
same -c -Iinclude -DSTEP=1 -MMD -MF out/named.d -MT one -MQ '$two' clean.c -o out/clean.o
same -MM -Iinclude clean.c
same -MMD main.c -o out/program
same -c -g --coverage main.c -o out/main.o
same --coverage main.c -o out/program
same main.c -lm
same -c main.c -o /dev/null
[ -c /dev/null ] || fail "/dev/null is no longer a device"
same -dumpmachine
same -print-file-name=libc.a main.c

cd sources
twcc -c -Iinclude -DSTEP=1 -P -Wp,-MMD,wrapped.d -g3 --coverage clean.c -o out/clean.o
expect_text wrapped.d '^out/clean.o: clean.c include/limit.h$'
! grep -aF "$TMPDIR" out/clean.o out/clean.gcno || fail "a temporary name was recorded"
readelf --debug-dump=info out/clean.o >debug-data
expect_text debug-data 'DW_AT_name.* clean\.c$'
twcc -S -xc - -o - <main.c >assembly
expect_text assembly '^main:'

twcc --version >version
[ "$(head -n 1 version)" = "$($TWCC_CC --version | head -n 1)" ] || fail "not the compiler's version"
expect_text version '^twcc [0-9]'
[ -z "$(ls "$TMPDIR")" ] || fail "temporary files were left behind"
