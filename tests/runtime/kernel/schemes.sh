# What each cancellation scheme, scheduler and auto promise beyond the same output.
source "$TWCC_SOURCE/tests/common.sh"
twcc -O2 "$TWCC_SOURCE/samples/phold/phold.c" -o phold
twcc -O2 "$here/models/faults.c" -o doors
twcc -O2 "$here/models/lopsided.c" -o lopsided
twcc -O2 "$here/models/moods.c" -o moods

phold=(./phold --lps=32 --population=2 --remote=0.8 --end=150)
record_sequential "${phold[@]}"
for threads in 1 2 4; do
    for bound in 1 2 8; do
        # --chaos makes four workers of any of these thread counts.
        expect_exact_rollbacks "${phold[@]}" --cancel=vector --threads=$threads --chaos=$bound \
            --max-dependencies=$bound
        expect_stats '.antimessages == 0 and .tokens == .stragglers and .rollbacks <= 4 * .stragglers'
    done
done

# The same seed gives the same disorder, and the schedulers really differ.
for scheduler in stf svt round-robin; do
    for _ in 1 2; do
        expect_exact_rollbacks "${phold[@]}" --threads=1 --chaos=5 --scheduler=$scheduler
        expect_stats '.stragglers > 0 and .antimessages > 0 and .rolled_back > .rollbacks'
        jq -c '[.processed, .rollbacks, .antimessages]' stats.json >>disorder
    done
done
[ "$(uniq disorder | wc -l)" = 3 ] || fail "chaos does not repeat: $(cat disorder)"

record_sequential ./doors
expect_exact_rollbacks ./doors --threads=1 --chaos=1 --cancel=lazy
expect_stats '.reused_sends > 0'

# auto changes its mind again and again, with rollbacks across the changes.
record_sequential ./moods
for seed in 1 2 3; do
    expect_exact_rollbacks ./moods --threads=$seed --chaos=$seed
    expect_stats '.checkpoints > 0 and .coasted > 0 and .checkpoints < .processed / 2'
done

# Long enough for the governor to move LPs and to try the sequential kernel.
phold=(./phold --lps=64 --population=1 --remote=1 --lookahead=0 --end=20000)
record_sequential "${phold[@]}"
expect_sequential_output "${phold[@]}" --threads=2
expect_sequential_output "${phold[@]}" --threads=9
record_sequential ./lopsided --slowness=3000 --end=100000
expect_sequential_output ./lopsided --slowness=3000 --end=100000 --threads=2 --strategy=reverse
