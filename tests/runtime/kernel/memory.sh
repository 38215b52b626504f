# The --memory cap, and memory with no cap.
source "$TWCC_SOURCE/tests/common.sh"
twcc -O2 "$TWCC_SOURCE/samples/phold/phold.c" -o phold
twcc -O2 "$here/models/lopsided.c" -o lopsided

phold=(./phold --lps=64 --population=8 --state-size=256 --written=2 --end=15)
record_sequential "${phold[@]}" --stats=stats.json
need=$(jq .peak_memory stats.json)
seed=0
for strategy in $(./phold --list-strategies | cut -d ' ' -f 2); do
    seed=$((seed + 1))
    cap=$((need * 12 / 10 + 64 * 256))
    expect_exact_rollbacks "${phold[@]}" --strategy="$strategy" --memory=$cap --threads=1 --chaos=$seed
    expect_stats ".peak_memory <= $cap and .cancelbacks > 0"
    expect_sequential_output "${phold[@]}" --strategy="$strategy" --memory=$cap --threads=4 --salvage=$seed
    expect_stats ".peak_memory <= $cap"
done
expect_exact_rollbacks "${phold[@]}" --strategy=copy --memory=$((need * 3)) --threads=1 --chaos=1
expect_stats '.pruned > 0'

for seed in 1 2 3 4; do
    expect_exact_rollbacks "${phold[@]}" --strategy=periodic --memory=1G --threads=$seed --chaos=$seed
    expect_stats '.cancelbacks == 0'
done

# Exactly the sequential need is enough, and a byte less is refused.
expect_sequential_output "${phold[@]}" --strategy=periodic --memory="$need" --threads=2
for flags in --mode=sequential --threads=2 --chaos=1; do
    expect_failure "too small: the sequential run needs at least .*\($need bytes\)" \
        timeout 20 "${phold[@]}" --memory=$((need - 1)) $flags
done

# Many events share each time here, and GVT must get through them one by one.
twcc -O2 "$TWCC_SOURCE/samples/atm/atm.c" -o atm
atm=(./atm --stages=5 --width=4 --buffer=1 --fan-in=2 --load=1.5 --burst=20 --duration=150)
record_sequential "${atm[@]}" --stats=stats.json
expect_exact_rollbacks "${atm[@]}" --memory="$(jq '.peak_memory * 1.5 | ceil' stats.json)" \
    --cancel=vector --threads=3 --chaos=1 --salvage=100
expect_stats '.rolled_back < 30 * .committed'

# The process follows the cap: uncapped, these checkpoints take far more.
big=(./phold --lps=32 --population=8 --state-size=1M --end=6 --strategy=copy --threads=2 --chaos=1)
record_sequential "${big[@]}" --stats=stats.json
base=$(jq .peak_rss stats.json)
expect_exact_rollbacks "${big[@]}" --memory=8M
expect_stats ".peak_rss < $base + 24 * 1048576"

# Ten times as long, in the same memory.
for strategy in periodic incremental; do
    for slowness in 0 30000; do
        end=$((slowness ? 10000 : 200000))
        run=(./lopsided --slowness=$slowness --strategy=$strategy --threads=2)
        "${run[@]}" --end=$end --quiet --stats=stats.json >/dev/null
        short=$(jq .peak_rss stats.json)
        record_sequential "${run[@]}" --end=$((end * 10))
        expect_sequential_output "${run[@]}" --end=$((end * 10))
        expect_stats ".peak_memory < 4 * 1048576 and .peak_rss < $short + 6 * 1048576"
    done
done
