#!/usr/bin/env bash
# Usage: soak.sh RUNS [SEED]
#
# Runs the samples with random parameters and flags, and compares each run with the sequential one.
# A run that differs, fails, hangs, exceeds its cap or goes sequential is printed as a command that
# repeats it. TWCC_BUILD names the build folder if it is not ./build of this checkout.
TWCC_BUILD=$(realpath "${TWCC_BUILD:-$(dirname "$0")/../../build}")
source "$(dirname "$0")/../common.sh"
source "$here/cases.sh"

[[ ${1-} =~ ^[1-9][0-9]*$ && ${2-1} =~ ^[0-9]+$ ]] || fail "usage: soak.sh RUNS [SEED]"
runs=$1
RANDOM=${2-1}
randomise=yes
runs_per_model=8
patience=20

choose_model() {
    choose sample "${samples[@]}"
    choose_case "$sample"
    model=("$TWCC_BUILD/samples/$sample" "${arguments[@]}" "--seed=$RANDOM")
    record_case "${model[@]}"
}

choose_flags() {
    arguments=()
    parameter strategy "${strategies[@]}"
    case $value in
    periodic) parameter interval 2 3 16 200 ;;
    copy | incremental | reverse) ;;
    *) ((RANDOM % 4 == 0)) || arguments+=("${quick_policies[@]}") ;;
    esac
    parameter threads 1 2 2 3 4 7
    parameter cancel aggressive lazy vector
    parameter scheduler stf stf svt round-robin
    ((RANDOM % 4 == 0)) || arguments+=("--chaos=$((RANDOM + 1))")
    if ((RANDOM % 2)); then
        parameter memory "$cap" "$cap" $((2 * cap)) $((8 * cap))
        ((RANDOM % 2)) || parameter salvage 1 8 100
    fi
}

# Sets `fault` to what went wrong with the command, if anything did.
try() {
    local status=0
    timeout --kill-after=2 $patience "$@" --quiet --stats=stats.json >actual 2>stderr || status=$?
    fault=
    if ((status == 124 || status == 137)); then
        fault="no end after $patience s"
    elif ((status != 0)); then
        fault="exit status $status, $(head -n 1 stderr)"
    elif ! cmp -s expected actual; then
        fault="different output"
    elif read_stats && [ "${stats[serialised]}" != false ]; then
        fault="went sequential"
    elif ((stats[committed] != committed)); then
        fault="committed ${stats[committed]} events, not $committed"
    elif [[ $* =~ --memory=([0-9]+) ]] && ((stats[peak_memory] > BASH_REMATCH[1])); then
        fault="took ${stats[peak_memory]} bytes"
    else
        rollbacks=$((rollbacks + stats[rollbacks]))
    fi
}

faults=0
rollbacks=0
for ((run = 0; run < runs; run++)); do
    ((run % runs_per_model)) || choose_model
    choose_flags
    try "${model[@]}" "${arguments[@]}"
    if [ -n "$fault" ]; then
        faults=$((faults + 1))
        echo "$fault: ${model[*]} ${arguments[*]}"
    fi
done
echo "$runs runs, $rollbacks rollbacks, $faults faults, $SECONDS s"
((faults == 0)) || fail "$faults of $runs runs"
((rollbacks > 0)) || fail "nothing rolled back"
