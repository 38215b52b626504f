# What twcc undoes under ROSS, and what it refuses.
source "$(dirname "$0")/ross.sh"

build_model "$here/features.c" -o model
model=(./model --end=100 --twc-replace=1)

for feature in none globals table; do
    record_results '^result' "${model[@]}" --feature=$feature
    grep '^result: LP [0246] at' stdout >expected-order
    expect_results 1 6 "${model[@]}" --feature=$feature
    expect_results 2 3 "${model[@]}" --feature=$feature
    grep '^result: LP [0246] at' stdout | cmp - expected-order || fail "output is out of order"
done

# An LP that has changed its state suspends itself, and asks for no reverse call. It gets one.
"${model[@]}" --synch=4 --nkp=1 --feature=suspend >stdout
expect_text stdout 'Events Rolled Back +[1-9]'
[ "$(grep -c '^result: LP [0-9]* 0 0 0 0$' stdout)" = 16 ] || fail "$(grep ^result stdout)"

# Without the flag the hand-written reverse handler stays, and ROSS finds it wrong.
expect_failure 'not consistent' ./model --end=100 --synch=6

line_of() {
    grep -n "/\* $1 \*/" "$here/features.c" | cut -d: -f1
}

expect_refusal() {
    ! run_ranks 2 "${model[@]}" --synch=3 --feature="$1" || fail "$1 was let through"
    expect_text stderr "twcc: error: .*features.c:$2"
}

expect_refusal shared "$(line_of shared): 'latest'.* shared between LPs: .*features.c"
expect_refusal peek "[0-9]+: .*hash.* shared between LPs"
expect_refusal gift "[0-9]+: .* shared between LPs"
expect_refusal clock "$(line_of clock): cannot be undone: .clock"
run_ranks 2 "${model[@]}" --synch=3 --feature=shared --twc-lenient=1 || fail "$(cat stderr)"
expect_text stderr "twcc: warning: .*features.c:$(line_of shared)"

expect_failure 'LP [0-9]+ at time .*: called exit' "${model[@]}" --synch=6 --feature=failure
expect_text stdout 'last words'
