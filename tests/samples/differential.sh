# The promise, for the sample named: whatever the flags, it prints what the sequential run prints,
# and commits the same number of events.
source "$(dirname "$0")/../common.sh"
source "$here/cases.sh"

choose_case "$1"
model=("$TWCC_BUILD/samples/$1" "${arguments[@]}" "${quick_policies[@]}")
record_case "${model[@]}"

check() {
    expect_sequential_output "${model[@]}" "$@"
    read_stats
    ((stats[committed] == committed)) || fail "committed ${stats[committed]}, not $committed: $*"
    [ "${stats[serialised]}" = false ] || fail "went sequential: $*"
}

# Each run gets a seed of its own, which covers more orders than a few shared seeds would.
seed=0
check_in_chaos() {
    seed=$((seed + 1))
    check --chaos=$seed "$@"
    ((stats[rollbacks] > 0)) || fail "no rollbacks: --chaos=$seed $*"
}

for strategy in "${strategies[@]}"; do
    for threads in 1 1 1 2 2 2 4 4 4; do
        check_in_chaos --strategy="$strategy" --threads=$threads
    done
    check --strategy="$strategy" --threads=2
    check --strategy="$strategy" --threads=2 --memory="$cap"
    ((stats[peak_memory] <= cap)) || fail "$strategy took ${stats[peak_memory]} bytes of $cap"
    check_in_chaos --strategy="$strategy" --threads=3 --cancel=lazy
    check_in_chaos --strategy="$strategy" --threads=3 --cancel=vector
done

for strategy in periodic incremental reverse; do
    check_in_chaos --strategy=$strategy --threads=2 --scheduler=svt
    check_in_chaos --strategy=$strategy --threads=2 --scheduler=round-robin
    check_in_chaos --strategy=$strategy --threads=3 --memory=$((2 * cap)) --salvage=4
    check --strategy=$strategy --mode=verify
done
