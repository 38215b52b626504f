# Sourced by the tests that build the ring model. It copies the model into the scratch folder.
source "$(dirname "$0")/../common.sh"
cp "$TWCC_SOURCE"/tests/driver/ring/* .

# expect_reversible PROGRAM: the ring in it was rewritten, since logging alone undoes its events.
expect_reversible() {
    record_sequential "$1"
    expect_exact_rollbacks "$1" --strategy=incremental --chaos=1 --threads=1
}

# expect_silence COMMAND...: the command succeeds and prints nothing.
expect_silence() {
    "$@" >printed 2>&1 || fail "exit status $?: $*"$'\n'"$(cat printed)"
    [ ! -s printed ] || fail "$* printed:"$'\n'"$(cat printed)"
}
