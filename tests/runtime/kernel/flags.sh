# The flags of a built model.
source "$TWCC_SOURCE/tests/common.sh"
twcc "$here/models/order.c" -o order

# expect_refusal PATTERN FLAG...: one line on stderr, and nothing run.
expect_refusal() {
    expect_failure "$1" ./order "${@:2}"
    [ "$(wc -l <stderr)" = 1 ] && [ ! -s stdout ] || fail "more than one line for ${*:2}"
}

expect_refusal 'strategy=fastest: expected one of copy, periodic, .*auto' --strategy=fastest
expect_refusal 'mode=: expected one of optimistic' --mode=
expect_refusal 'cancel=eager' --cancel=eager
expect_refusal 'scheduler=fifo' --scheduler=fifo
for bad in threads=0 threads=2x threads=100000 interval=-1 seed=-1 chaos=many end=nan end=-1 \
    memory=0 memory=12Q memory=-1M memory=99999999T salvage=0 stop-at=1.5 quiet=yes; do
    expect_refusal "error: --$bad: expected" "--$bad"
done
expect_refusal 'threads needs a value' --threads
expect_refusal "cannot write 'no/such/file'" --stats=no/such/file
TWC_OPTIONS='--thread=2' expect_refusal 'unknown flag --thread=2'
TWC_OPTIONS='--stats="open' expect_refusal 'never closed'

./order one --threads 1 --two --stop-at 1 -- --quiet >actual 2>/dev/null
expect_text actual '^<one><--two><--><--quiet>1 \['

TWC_OPTIONS="--strategy=copy --cancel=lazy --stats='my stats.json' --quiet" \
    ./order --strategy=periodic --memory=1.5MiB >/dev/null 2>stderr
mv 'my stats.json' stats.json
expect_stats '.strategy == "periodic" and .cancel == "lazy"'
[ ! -s stderr ] || fail "--quiet was not quiet"

./order --help >help
expect_text help '--stop-at=N +the event that calls twc_stop \(default -1\)'
expect_text help 'cost-model'

# A model that twcc never saw can only run sequentially.
# shellcheck disable=SC2046
cc "$here/models/order.c" $(twcc --cflags --libs) -o plain
expect_failure "LP type 'step' were not compiled by twcc" ./plain --threads=2
./plain --mode=sequential --quiet >actual
expect_text actual '^1 2 3'

twcc -O1 "$here/models/lopsided.c" -o lopsided
script -qec 'timeout -s INT 1 ./lopsided --threads=2 >/dev/null' terminal >/dev/null </dev/null || true
expect_text terminal 'time [0-9.e+]+ \(0%\), [0-9.e+]+ events/s'
