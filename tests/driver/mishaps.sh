# Bad command lines and interrupted builds get a clear error and lose nothing.
source "$(dirname "$0")/ring.sh"
export TMPDIR=$PWD/temporary
mkdir temporary

ln tally.c alias.o
cp tally.c original
for arguments in "tally.c -o tally.c" "-c tally.c -o ./alias.o" "-E tally.c -o tally.c" \
    "-c tally.c -MD -MF tally.c" "-o tally.c ring.c"; do
    expect_failure "would overwrite" twcc $arguments
    cmp tally.c original
done

echo 'int broken(void) { return }' >broken.c
echo earlier >broken.tw.c
expect_failure 'broken.c:1:' twcc tally.c broken.c
[ "$(cat broken.tw.c)" = earlier ] && [ ! -e tally.tw.c ] || fail "a failure left output"

echo @loop >loop
expect_failure "includes itself" twcc @loop
expect_failure "missing argument to '-o'" twcc tally.c -o
expect_failure "several sources" twcc -c ring.c tally.c -o both.o
expect_failure "no C source" twcc --explain
expect_failure "cannot write 'nowhere/tally.c'" twcc tally.c -o nowhere/tally.c
ln -s /dev/full full.c
expect_failure "No space left" twcc tally.c -o full.c
expect_failure "cannot run 'no-such-cc'" env TWCC_CC=no-such-cc twcc -c tally.c
expect_failure "twcc itself" env TWCC_CC=twcc twcc -c tally.c
expect_failure "TWCC_TARGET" env TWCC_TARGET=rose twcc -c tally.c
twcc --help >help
expect_text help 'twcc compare'

# A compiler of several words, whose exit status comes through.
status=0
TWCC_CC="sh -c 'exit 42'" twcc -c tally.c || status=$?
[ $status = 42 ] || fail "exit status $status, not the compiler's"

# The ROSS target's link line, as a compiler that only prints it sees it.
TWCC_TARGET=ross TWCC_CC="echo" twcc model.o -lROSS -o model >link-line
expect_text link-line '^model.o -lROSS -o model .*-ltwcc-ross -lpthread'

# A command too long for the system goes on in a response file.
ar rc 'an "empty" archive with a name that takes up some room.a'
for _ in $(seq 3000); do echo "'$(echo an*.a)'"; done >long
expect_silence twcc ring.c @long tally.c -o long-line

# A signal ends the compiler too, and then twcc by the same signal.
TWCC_CC="sh -c 'echo \$\$ >compiler.pid; exec sleep 60'" twcc -c tally.c &
until [ -s compiler.pid ]; do sleep 0.05; done
kill -TERM $!
wait $! || status=$?
[ $status = 143 ] || fail "exit status $status after SIGTERM"
! kill -0 "$(cat compiler.pid)" 2>/dev/null || fail "the compiler was left running"
[ -z "$(ls temporary)" ] || fail "temporary files were left behind"
