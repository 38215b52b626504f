# Small runs of the samples, a few thousand events each, for the differential tests and the soak.
#
# `choose_case SAMPLE` sets `arguments` to the sample's parameters and `state_bytes` to the size of
# all its LPs' states. Each choice is the first one listed, or a random one if `randomise` is set.

samples=(atm flow hypercube mixed pcs phold phold-variants)
strategies=(copy periodic ronngren fleischmann predictive probabilistic cost-model incremental
    reverse auto)
# So that the policies adapt many times within a small run.
quick_policies=(--policy-period=20 --policy-warm-up=10 --policy-history=50)

# choose VARIABLE VALUE...
choose() {
    local choices=("${@:2}")
    printf -v "$1" %s "${choices[${randomise:+RANDOM % ${#choices[@]}} + 0]}"
}

# parameter NAME VALUE...: adds --NAME to the arguments, and leaves its value in $value.
parameter() {
    choose value "${@:2}"
    arguments+=("--$1=$value")
}

atm_case() {
    parameter stages 3 1 5 && local stages=$value
    parameter width 4 1 7 && local width=$value
    parameter buffer 8 1 100 && local buffer=$value
    parameter fan-in 3 2 && local fan_in=$value
    parameter load 0.9 0.5 1.5
    parameter burst 5 1 20
    parameter duration 300 150 100 100
    state_bytes=$((stages * width * (buffer + 3) * 8 + width * fan_in * 8))
}

flow_case() {
    parameter groups 3 2 8 && local groups=$value
    parameter group-size 6 9 && state_bytes=$(((groups * value + 1) * 16))
    parameter rate 2 1 3
    parameter hops 6 1 3
    parameter grain 20 0 500
    parameter report 50 1 7
    parameter duration 200 100 50 50
}

hypercube_case() {
    parameter dimensions 4 2 3 5 && state_bytes=$((184 << value))
    parameter population 4 1 16
    parameter hot-dimensions 2 1
    parameter hot-share 0.5 0 0.9
    parameter deliveries 150 1 20 40
}

mixed_case() {
    parameter sensors 8 1 30 && local sensors=$value
    parameter archives 4 1 9 && local archives=$value
    parameter archive-size 16384 8 1000 && state_bytes=$((sensors * 256 + archives * value))
    parameter passes 2 1
    parameter archived 0.25 0.9
    parameter duration 80 30 15 15
}

pcs_case() {
    parameter side 4 1 2 6 && local cells=$((value * value))
    parameter channels 8 1 70 && state_bytes=$((cells * (96 + value * 32)))
    parameter call-gap 12 4
    parameter residence 60 20 500
    parameter duration 700 300 150 150
}

phold_case() {
    parameter lps 16 1 2 5 64 && local lps=$value
    parameter state-size 8 12 256 5000 && state_bytes=$((lps * value))
    parameter population 4 1 2
    parameter written 1 4
    parameter remote 0.5 0.1 1
    parameter lookahead 0.1 0 1
    parameter duration 60 20 10
}

phold-variants_case() {
    phold_case
    parameter timestamps whole real mixed
    parameter hot-spots 1 0
    parameter hot-period 10 0
    parameter grain 20 0
    parameter grain-spread 0.9 0
    parameter slow-lps 1 0
    parameter slowdown 50 2
}

choose_case() {
    arguments=()
    "$1_case"
}

# Reads ./stats.json into the array `stats`. Starting jq would take longer than a run does.
declare -A stats
read_stats() {
    local line
    stats=()
    while read -r line; do
        if [[ $line =~ ^\"([a-z_]+)\":\ *([^,]*) ]]; then
            stats[${BASH_REMATCH[1]}]=${BASH_REMATCH[2]}
        fi
    done <stats.json
}

# record_case COMMAND...: as record_sequential. Also sets `committed`, and `cap` to the least
# --memory that must be enough.
record_case() {
    record_sequential "$@" --stats=stats.json
    read_stats
    committed=${stats[committed]}
    cap=$(((stats[peak_memory] * 12 + 9) / 10 + state_bytes))
}
