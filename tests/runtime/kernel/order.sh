# Wide virtual time, the exact end, twc_stop, and what the summary says of each.
source "$TWCC_SOURCE/tests/common.sh"
twcc "$here/models/order.c" -o order

expect_in_every_mode() {
    printf '%s' "$1" >expected
    shift
    expect_sequential_output ./order "$@" --mode=sequential
    expect_sequential_output ./order "$@" --mode=verify
    for threads in 1 2 4; do
        for cancel in aggressive lazy vector; do
            expect_sequential_output ./order "$@" --threads=$threads --cancel=$cancel
            expect_exact_rollbacks ./order "$@" --threads=$threads --cancel=$cancel --chaos=$threads
        done
    done
}

expect_in_every_mode '1 2 3 4 5 6 7 8 9 10, [0: 4 at 3][1: 2 at 3][2: 4 at 3]'
expect_stats '.committed == 10 and .ended == "end" and .gvt_rounds > 0 and .processed == .committed + .rolled_back'
expect_in_every_mode '1 2 3 4 [0: 2 at 1][1: 1 at 1][2: 1 at 1]' --stop-at=4
expect_stats '.committed == 4 and .ended == "stopped"'
expect_in_every_mode '1 2 3 4 5 6 7 8 9 [0: 4 at 2][1: 2 at 2][2: 3 at 2]' --end=2

./order 2>summary >/dev/null
expect_text summary 'reached the end time 3: 10 events'
./order --stop-at=4 2>summary >/dev/null
expect_text summary 'stopped by twc_stop at time 1'
./order --end=inf 2>summary >/dev/null
expect_text summary 'ran out of events at time 3'

./order --mode=verify 2>summary >/dev/null
expect_text summary 'event type 99 .*never ran'
