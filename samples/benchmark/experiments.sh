#!/usr/bin/env bash
# The experiments of docs/experiments.md. Prints Markdown tables and writes SVG plots; see --help.
source "$(dirname "$0")/race.sh"

sections=(conf predictive written memory salvage)
plots=plots

usage() {
    cat <<END
Usage: experiments.sh [OPTIONS] [SECTION...]

Sections, all of them by default:
  conf        the checkpoint policies on CONF1 to CONF3, with states of 2 and 8 KiB
  predictive  predictive against ronngren on M1 and M2
  written     logging against checkpoints, as events write more of the state
  memory      speed against --memory
  salvage     speed against --salvage

Options:
$(common_options)
  --plots=FOLDER      where the plots go (default: $plots)
END
}

# The papers' machines copied slowly, so what carries over is the ratio of the time to save a state
# to the time to run an event. This sets `grain` to give that ratio here, and `reached` to the ratio
# that was then measured. The sampled times are noisy, hence the medians.
calibrate() { # MODEL RATIO
    local round saving_ns event_ns
    : "${steps_per_us:=$(steps_in 1000)}"
    grain=0
    for round in 1 2 3; do
        enter calibration copy sample "$1 --grain=$grain" --strategy=copy
        race
        read -r saving_ns event_ns < <(show '.[0] | "\(.saving * 1e9) \(.event * 1e9)"')
        ((round < 3)) || break
        grain=$(calculate "$grain + ($saving_ns / $2 - $event_ns) * $steps_per_us / 1000")
    done
    reached=$(awk "BEGIN { printf \"%.2f\", $saving_ns / $event_ns }")
}

conf() { # NUMBER STATE_SIZE DURATION
    printf %s "phold-variants --lps=64 --population=1 --remote=1 --lookahead=0 --mean=10"
    (($1 < 2)) || printf %s " --grain-spread=0.9"
    (($1 < 3)) || printf %s " --hot-spots=8 --hot-share=0.3 --hot-period=30000"
    echo " --state-size=$2 --duration=$3"
}

section_conf() {
    local setting size number strategy grain reached
    for setting in 2K:0.5 8K:2; do
        size=${setting%:*}
        calibrate "$(conf 1 "$size" 20000)" "${setting#*:}"
        for number in 1 2 3; do
            for strategy in copy ronngren fleischmann probabilistic cost-model; do
                enter "CONF$number" $strategy sample \
                    "$(conf $number "$size" "$(scaled 90000)") --grain=$grain" \
                    --strategy=$strategy --policy-period=500 --max-interval=30 --max-distance=30
            done
        done
        race
        heading "CONF1 to CONF3 with states of ${size}iB"
        printf 'Saving takes %s event times (--grain=%s); in the paper, %s.\n\n' \
            "$reached" "$grain" "${setting#*:}"
        show 'table({"x copy": "copy"};
                    ["efficiency", "saving, ns per event", "recovery, us", "held MiB"])'
    done
}

queueing_network() { # NUMBER DURATION
    printf %s "phold-variants --lps=32 --population=3 --remote=1 --lookahead=0 --mean=1"
    (($1 < 2)) || printf %s " --hot-spots=1 --hot-share=0.1"
    echo " --state-size=16K --duration=$2"
}

section_predictive() {
    local ratio number strategy grain reached group entries=()
    for ratio in 0.25 0.5 1 2; do
        calibrate "$(queueing_network 1 500)" $ratio
        entries+=("$reached:$grain")
    done
    for number in 1 2; do
        for group in "${entries[@]}"; do
            for strategy in ronngren predictive; do
                enter "M$number, ds/dc = ${group%:*}" $strategy sample \
                    "$(queueing_network $number "$(scaled 4000)") --grain=${group#*:}" \
                    --strategy=$strategy --policy-period=1000 --max-interval=15
            done
        done
    done
    race
    heading "M1 and M2"
    show 'table({"x ronngren": "ronngren"}; ["efficiency", "saving, ns per event", "recovery, us"])'
}

# sweep PLOT FLAG=VALUES STRATEGIES "NAME PARAMETERS..." FLAGS...: a plot, and a table of the rates.
sweep() {
    local words
    read -ra words <<<"$4"
    mkdir -p -- "$plots"
    rm -f "$scratch/sweep.json"
    if ! "$build/bin/twcc" compare --repeats="$repeats" --sweep="$2" --strategies="$3" \
        --svg="$plots/$1.svg" --json="$scratch/sweep.json" -- \
        "$build/samples/${words[0]}" "${words[@]:1}" --threads="$threads" "${@:5}" \
        >"$scratch/errors" 2>&1; then
        failures=$((failures + 1))
        cat "$scratch/errors" >&2
        return
    fi
    jq '.rows[] | {group: .value, name: .strategy, stats: (.runs[0] // {failed: true}, .runs[1:][])}' \
        "$scratch/sweep.json" >"$scratch/results.json"
    printf '![Event rate against --%s](%s)\n\n' "${2%%=*}" "$plots/$1.svg"
    printf 'Millions of committed events per second, by `--%s`:\n\n' "${2%%=*}"
    show rates
}

section_written() {
    heading "Words written of a state of 1,024 words"
    sweep written written=1,4,16,64,256,1024 copy,periodic,incremental,reverse,auto \
        "phold-variants --lps=256 --population=4 --state-size=8K --duration=$(scaled 200)"
}

# memory_workload NAME: sets `model`, and `least` to 1.2 times its sequential peak plus its states.
memory_workload() {
    local state_bytes
    case $1 in
    symmetric)
        model="phold --duration=$(scaled 100)" state_bytes=$((1024 * 8))
        ;;
    asymmetric)
        model="phold-variants --grain=100 --slow-lps=512 --duration=$(scaled 40)"
        state_bytes=$((1024 * 8))
        ;;
    flow)
        model="flow --groups=64 --rate=80 --duration=$(scaled 500)" state_bytes=$((1025 * 16))
        ;;
    hypercube)
        model="hypercube --deliveries=$(scaled 4000)" state_bytes=$((128 * 184))
        ;;
    pcs)
        model="pcs --duration=$(scaled 1000)" state_bytes=$((1024 * (96 + 32 * 32)))
        ;;
    esac
    least=$(calculate "1.2 * $(sequential_statistic .peak_memory "$model") + $state_bytes")
}

# cap MULTIPLE
cap() {
    echo "$(calculate "$least * $1 / 1024 + 0.5")K"
}

show_cancelbacks() {
    printf '\nCancelbacks:\n\n'
    show 'map(select(.name != "sequential")) | matrix(.cancelbacks | count)'
}

section_memory() {
    local name model least
    for name in symmetric asymmetric flow hypercube pcs; do
        memory_workload $name
        heading "Speed against memory: $name"
        sweep "memory-$name" "memory=$(cap 1),$(cap 1.5),$(cap 2),$(cap 4),$(cap 16)" \
            periodic,incremental "$model"
        show_cancelbacks
    done
}

section_salvage() {
    local name model least
    for name in asymmetric flow; do
        memory_workload $name
        heading "Speed against salvage: $name, with --memory=$(cap 1)"
        sweep "salvage-$name" salvage=1,4,16,64,256,1024 incremental "$model" --memory="$(cap 1)"
        show_cancelbacks
    done
}

for argument; do
    case $argument in
    --plots=?*) plots=${argument#*=} ;;
    *) read_argument "$argument" ;;
    esac
done
run_sections
