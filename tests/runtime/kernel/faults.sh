# Faults that only speculation causes pass unseen. Real ones end every mode as they end the sequential.
source "$TWCC_SOURCE/tests/common.sh"
twcc -O2 "$here/models/faults.c" -o faults
ulimit -c 0
ulimit -s 2048

record_sequential ./faults
seed=0
for fault in assert abort exit destination negative nan priority segv fpe recurse loop flood; do
    for strategy in copy periodic incremental reverse auto; do
        seed=$((seed + 1))
        schemes=(aggressive lazy vector)
        expect_exact_rollbacks ./faults --fault=$fault --strategy=$strategy --threads=$((1 + seed % 2)) \
            --cancel="${schemes[seed % 3]}" --chaos=$seed
        expect_stats '.suspensions > 0'
        [ ! -s stderr ] || fail "a speculative $fault was not silent: $(cat stderr)"
    done
done

# Other workers' last anti-messages reach the LP at fault before it sees the halt.
for seed in $(seq 40); do
    expect_failure 'bad destination' timeout 20 ./faults --fault=destination --real-at=9 --threads=1 --chaos="$seed"
done

# expect_real FAULT STATUS PATTERN
expect_real() {
    local status
    for flags in --mode=sequential --mode=verify --threads=2 '--chaos=1 --strategy=periodic' \
        '--chaos=2 --strategy=reverse --threads=4'; do
        status=0
        # shellcheck disable=SC2086
        ./faults --fault="$1" --real-at=20 $flags --stats=stats.json >actual 2>stderr || status=$?
        [ $status = "$2" ] || fail "$1 $flags: exit status $status"
        sed '/^20.5: door 3/q' expected | cmp -s - actual || fail "$1 $flags: wrong output"
        [ "$(grep -c '^twcc' stderr)" = 1 ] || fail "$1 $flags: not one message: $(cat stderr)"
        expect_text stderr "LP 3 \(door\) at time 20.5, event type 2: .*$3.*--mode=sequential.* gdb .*--real-at=20"
        expect_stats '.ended == "failed"'
    done 2>/dev/null
}

expect_real assert 134 'assert'
expect_real abort 134 'abort'
expect_real exit 7 'exit'
expect_real destination 1 'bad destination, LP 99'
expect_real negative 1 'negative delay, -2'
expect_real nan 1 'NaN delay'
expect_real priority 1 'priority -1, below'
expect_real segv 139 SIGSEGV
expect_real recurse 139 SIGSEGV
[ "$(uname -m)" != x86_64 ] || expect_real fpe 136 SIGFPE

# An event that is merely slow is interrupted too, and then run for real.
twcc -O2 "$here/models/moods.c" -o moods
record_sequential ./moods --slow-at=50 --end=100
expect_exact_rollbacks ./moods --slow-at=50 --end=100 --chaos=1 --threads=2
expect_stats '.suspensions > 0'
