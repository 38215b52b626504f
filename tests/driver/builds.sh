# The ways of building a model, with the back end named by $1. Each result must roll back correctly.
source "$(dirname "$0")/ring.sh"
export TWCC_CC=$1
command -v "$TWCC_CC" >/dev/null || skip "$TWCC_CC is not installed"

# An untouched Makefile, in parallel. A changed header must cause a rebuild.
expect_silence make -s -j2 CC=twcc
expect_reversible ./ring
expect_text objects/tally.d '^objects/tally.o: tally.c ring.h$'
make -q CC=twcc || fail "not up to date after building"
touch -d '+1 minute' ring.h
! make -q CC=twcc 2>/dev/null || fail "a header's change went unnoticed"
touch ring.h

# Readable source, built as twcc says and by twcc itself, which must not rewrite it again.
twcc ring.c tally.c 2>advice
expect_text advice 'wrote ring.tw.c tally.tw.c'
rm ring
expect_silence eval "$(tail -n 1 advice) -Wall -Wextra"
expect_reversible ./ring
cp tally.tw.c renamed.c
twcc -v objects/ring.o renamed.c -o again 2>commands
[ "$(grep -c '^twcc: running' commands)" = 1 ] || fail "rewrote its own output"
expect_reversible ./again
expect_failure "already twcc's output" twcc renamed.c
echo '#include "renamed.c"' >unity.c
expect_failure "includes twcc's own output" twcc -c unity.c
twcc tally.c -o - | cmp - tally.tw.c
twcc tally.c -o named.c 2>/dev/null
cmp named.c tally.tw.c

# Preprocessed C, stdin, another suffix, and the way through assembly.
twcc -E tally.c -o tally.i
cp tally.c tally.txt
twcc -S tally.c
for input in tally.i "-x c -" "-xc tally.txt" tally.s; do
    expect_silence twcc -Werror $input -x none objects/ring.o -o other <tally.c
    expect_reversible ./other
done

# Assembly beside C, and a link order that matters: the archive follows its user.
printf '#define NAME marker\n.data\n.globl NAME\nNAME: .long 7\n' >marker.S
echo '.section .note.GNU-stack,"",%progbits' >>marker.S
expect_silence twcc -Werror marker.S ring.c libtally.a -o mixed
nm mixed | grep marker >/dev/null || fail "the assembly was left out"
expect_reversible ./mixed
expect_failure record_visit twcc libtally.a objects/ring.o -o misordered

# A shared library holds no runtime of its own, even when told to resolve everything.
expect_silence twcc -shared -fPIC tally.c -Wl,--no-undefined -o libshared.so
! nm --defined-only libshared.so | grep twc_thread || fail "the library has a runtime"
twcc objects/ring.o -L. -lshared -Wl,-rpath,"$PWD" -o dynamic
expect_reversible ./dynamic

# A program must offer the runtime to libraries that it opens later, too.
nm --dynamic --defined-only mixed >exported
expect_text exported ' twc_register_clones$'

# Files as other editors save them, in a folder with an awkward name.
folder="a folder's \"name\""
mkdir "$folder"
printf '\xef\xbb\xbf%s' "$(sed 's/$/\r/' ring.h)" >"$folder/ring.h"
printf '\xef\xbb\xbf/* caf\xe9 */\r\n%s' "$(sed 's/$/\r/' tally.c)" >"$folder/my tally.c"
expect_silence twcc -Wall "$folder/my tally.c" objects/ring.o -o awkward
expect_reversible ./awkward
twcc "$folder/my tally.c" 2>/dev/null
$TWCC_CC "$folder/my tally.tw.c" objects/ring.o $(twcc --cflags --libs) -o awkward
expect_reversible ./awkward

# Arithmetic is as written, whatever the options allow: reordered, this would be x.
cat >rounding.c <<'C'
int main(int argc, char **argv) { double x = argc; (void)argv; return (x + 1e30) - 1e30 != 0; }
C
expect_silence twcc -O2 -ffast-math -Werror rounding.c -o rounding
./rounding || fail "floating-point operations were reordered"
if [ "$(uname -m)" = x86_64 ]; then
    echo 'double fuse(double a, double b, double c) { return a * b + c; }' >fuse.c
    twcc -O2 -mfma -S fuse.c
    ! grep vfmadd fuse.s || fail "a product and a sum were fused"
fi

for sanitizer in address thread; do
    expect_silence twcc -fsanitize=$sanitizer ring.c tally.c -o sanitized
    nm sanitized | grep "__${sanitizer:0:1}san_init" >/dev/null || fail "no $sanitizer sanitizer"
    twcc --libs -fsanitize=$sanitizer >flags
    expect_text flags "-ltwcc-${sanitizer:0:1}san"
done
