# --twc-audit names what a hand-written reverse handler gets wrong, and leaves the results right.
source "$(dirname "$0")/ross.sh"

build_model "$here/audit.c" -o model
record_results '^result' ./model --end=20
expect_results 1 1 ./model --end=20 --twc-audit=1
expect_text stderr 'restored everything'

at() {
    echo "audit.c:$(grep -n "/\* $1 \*/" "$here/audit.c" | cut -d: -f1):"
}

expect_finding() {
    expect_failure "$2" ./model --end=20 --synch=1 --twc-audit=1 --bug="$1"
    [ "$(grep -c '^twcc: audit: .*audit.c' stderr)" = 1 ] || fail "$(cat stderr)"
    results '^result' | cmp - expected || fail "the audit changed the results"
}

expect_finding 1 "$(at flag) 'self->flag.*not restored.* was 0 and is left at 1 \(LP [0-3], time 1\)"
expect_text stderr "last writes it at .*$(at unflag)"
expect_finding 2 "$(at draw) 'lp->rng'.* 1 too few random numbers"
expect_finding 3 "$(at heap) 'self->cells\[2\].* was 0 and is left at 1"
expect_finding 4 "$(at counter) 'jobs"
expect_finding 5 "$(at stray) 'self->untouched.* by the reverse handler alone"
expect_failure 'needs --synch=1' ./model --synch=6 --twc-audit=1
