# The harness of run.sh and experiments.sh. A section enters contestants, races them in interleaved
# rounds so that drift in the machine's speed falls on all alike, and prints medians as Markdown.
#
# A contestant is a runner and its arguments. A runner runs one program once and leaves, in
# $scratch/stats.json, as many of the fields of --stats as it can.
set -euo pipefail
export LC_ALL=C
unset TWC_OPTIONS

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

build=$here/../../build
repeats=3
threads=2
scale=1
patience=5
time_limit=120
chosen=()
contestants=()
failures=0

die() {
    echo "error: $*" >&2
    exit 2
}

common_options() {
    cat <<END
  --build=FOLDER      the build folder (default: build, in this checkout)
  --repeats=N         runs of each contestant (default: $repeats)
  --patience=SECONDS  a contestant that has taken this long is not repeated (default: $patience)
  --scale=FACTOR      lengthens or shortens every run (default: $scale)
  --threads=N         threads and ranks of the parallel runs (default: $threads)
END
}

# Reads one argument that both scripts take. They define `usage` and the array `sections`.
read_argument() {
    case $1 in
    --build=*) build=${1#*=} ;;
    --repeats=* | --patience=* | --threads=*)
        [[ $1 =~ ^--([a-z]+)=([1-9][0-9]*)$ ]] || die "$1: expected a positive whole number"
        printf -v "${BASH_REMATCH[1]}" %s "${BASH_REMATCH[2]}"
        ;;
    --scale=*)
        scale=${1#*=}
        [[ $scale =~ ^[0-9]*\.?[0-9]+$ && $scale =~ [1-9] ]] || die "$1: expected a positive number"
        ;;
    --help) usage && exit ;;
    *)
        [[ $1 != *' '* && " ${sections[*]} " == *" $1 "* ]] ||
            die "unknown option or section '$1'; see --help"
        chosen+=("$1")
        ;;
    esac
}

# Calls section_NAME for each section chosen, or for all.
run_sections() {
    [ -x "$build/samples/phold" ] || die "no samples in $build; build them, or give --build"
    [ ${#chosen[@]} -gt 0 ] || chosen=("${sections[@]}")
    local section processor
    processor=$(sed -n '/^model name/{s/.*: //p;q}' /proc/cpuinfo)
    echo "$(nproc) cores of ${processor:-$(uname -m)}; $threads threads; medians of $repeats runs."
    for section in "${chosen[@]}"; do
        "section_${section//-/_}"
    done
    echo "Took $SECONDS s." >&2
    ((failures == 0)) || die "$failures runs failed"
}

heading() {
    printf '\n### %s\n\n' "$1"
}

# calculate EXPRESSION: rounded to a whole number, at least 1.
calculate() {
    awk "BEGIN { value = $1; printf \"%.0f\", value < 1 ? 1 : value }"
}

scaled() {
    calculate "$1 * $scale"
}

# Runner: sample "NAME PARAMETERS..." FLAGS... Past time_limit the run is interrupted, counts as
# far as it got and is not repeated. Whole runs with the same first argument must print the same.
sample() {
    local words status=0
    read -ra words <<<"$1"
    timeout --foreground --signal=INT --kill-after=20 "$time_limit" "${launcher[@]}" \
        "$build/samples/${words[0]}" "${words[@]:1}" --threads="$threads" "${@:2}" \
        --quiet --stats="$scratch/stats.json" >"$scratch/output" || status=$?
    if ((status == 124)); then
        cut_short=true
        return
    fi
    ((status == 0)) || return $status
    local first_output
    first_output=$scratch/output-$(cksum <<<"$1")
    [ -e "$first_output" ] || cp "$scratch/output" "$first_output"
    cmp "$first_output" "$scratch/output" >&2
}
launcher=()

# sequential_statistic FIELD "NAME PARAMETERS..."
sequential_statistic() {
    sample "$2" --mode=sequential
    jq "$1" "$scratch/stats.json"
}

# enter GROUP LABEL RUNNER ARGUMENTS...: ratios are taken within a group.
enter() {
    contestants+=("$(printf '%q ' "$@")")
}

run_contestant() {
    cut_short=false
    [ ! -t 2 ] || printf '\r\033[K%s: %s' "$1" "$2" >&2
    rm -f "$scratch/stats.json"
    if ! "${@:3}" </dev/null 2>"$scratch/errors" || [ ! -s "$scratch/stats.json" ]; then
        failures=$((failures + 1))
        printf '\nfailed: %s\n%s\n' "${*:3}" "$(tail -n 5 "$scratch/errors")" >&2
        echo '{"failed": true}' >"$scratch/stats.json"
    fi
    printf '{"group": "%s", "name": "%s", "cut_short": %s, "stats": %s}\n' \
        "$1" "$2" $cut_short "$(<"$scratch/stats.json")" >>"$scratch/results.json"
}

race() {
    local round index start cut_short spent=()
    : >"$scratch/results.json"
    for ((round = 0; round < repeats; round++)); do
        for index in "${!contestants[@]}"; do
            ((${spent[index]:-0} < patience * 1000000)) || continue
            start=${EPOCHREALTIME/./}
            eval "run_contestant ${contestants[index]}"
            spent[index]=$((${spent[index]:-0} + ${EPOCHREALTIME/./} - start))
            ! $cut_short || spent[index]=$((patience * 1000000))
        done
    done
    [ ! -t 2 ] || printf '\r\033[K' >&2
    contestants=()
}

# show FILTER: prints the last race through a filter of tables.jq.
show() {
    jq -rs -L "$here" "include \"tables\"; summarise | $1" "$scratch/results.json"
}

# steps_in NANOSECONDS: the --grain that takes this long on this machine.
steps_in() {
    local seconds run
    # Of 100 events with 1,000,000 steps each. Disturbances only ever add time, so take the least.
    seconds=$(for run in 1 2 3; do
        sequential_statistic .seconds \
            "phold --lps=1 --population=1 --lookahead=1 --mean=0 --duration=101 --grain=1000000"
    done | sort -g | sed -n 1p)
    calculate "$1 / ($seconds * 10)"
}
