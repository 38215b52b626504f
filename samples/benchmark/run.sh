#!/usr/bin/env bash
# The benchmark. Prints Markdown tables; see --help.
source "$(dirname "$0")/race.sh"
source "$here/peers.sh"

sections=(phold phold-b sequential saving inverse auto-phold auto-phold-b auto-samples grain
    scaling timestamps oversubscribed cancel memory mpi same-source)
same_source=()

usage() {
    cat <<END
Usage: run.sh [OPTIONS] [SECTION...]

Sections, all of them by default:
  phold           workloads A, C, D and E against the peers and our own sequential run
  phold-b         the same for workload B, with MPI ranks too; the peers take long
  sequential      the sequential kernel against a bare ladder-queue loop
  saving          reverse, incremental, copy and auto on PHOLD, ATM and PCS
  inverse         generated reverse code against hand-written
  auto-phold      auto against every fixed strategy on workloads A, C, D and E
  auto-phold-b    the same on workload B
  auto-samples    the same on the other samples
  grain           speed-up with 10 us events, with and without hot spots
  scaling         100,000 against 1,000,000 LPs
  timestamps      whole-number timestamps and widely mixed time scales
  oversubscribed  more threads than cores
  cancel          the three cancellation schemes
  memory          speed under --memory on workload A
  mpi             MPI ranks against threads and ROSS on workload A
  same-source     one ROOT-Sim model, built with ROOT-Sim and with twcc

Options:
$(common_options)
  --ross=FILE         ROSS's own phold program
  --rootsim=PREFIX    where ROOT-Sim 3 is installed
  --same-source=FILE  for that section, twice: the ROOT-Sim build, then the twcc build
END
}

# parameters WORKLOAD DURATION
parameters() {
    local hops="--remote=0.25 --lookahead=0.1 --mean=0.9"
    case $1 in
    A) printf %s "--lps=1024 --population=16 $hops" ;;
    B) printf %s "--lps=65536 --population=16 $hops" ;;
    C) printf %s "--lps=64 --population=1 --remote=1 --lookahead=0 --mean=1" ;;
    D) printf %s "--lps=256 --population=4 $hops --state-size=32768 --written=4" ;;
    E) printf %s "--lps=256 --population=4 $hops --state-size=1048576 --written=4" ;;
    esac
    echo " --duration=$(scaled "$2")"
}

# brief NAME: a workload or sample, cut to a few tenths of a second.
brief() {
    case $1 in
    A) echo "phold $(parameters A 150)" ;;
    B) echo "phold $(parameters B 2)" ;;
    C) echo "phold $(parameters C 12000)" ;;
    D | E) echo "phold $(parameters "$1" 1200)" ;;
    atm) echo "atm --duration=$(scaled 3000)" ;;
    flow) echo "flow --duration=$(scaled 6000)" ;;
    hypercube) echo "hypercube --deliveries=$(scaled 10000)" ;;
    mixed) echo "mixed --duration=$(scaled 1000)" ;;
    pcs) echo "pcs --duration=$(scaled 1200)" ;;
    esac
}

# enter_both GROUP MODEL
enter_both() {
    enter "$1" sequential sample "$2" --mode=sequential
    enter "$1" twcc sample "$2"
}

# enter_with_peers WORKLOAD DURATION
enter_with_peers() {
    local flags=$(parameters "$1" "$2")
    enter_both "$1" "phold $flags"
    enter_ross "$1" "$flags"
    enter_rootsim "$1" "$flags"
}

# Runner: as `sample`, on MPI ranks of one thread each.
ranks() {
    local launcher=("${mpi[@]}" -np "$threads")
    sample "$1" --threads=1 && jq -e ".ranks == $threads" "$scratch/stats.json" >&2
}

# enter_ranks WORKLOAD DURATION
enter_ranks() {
    if [ -e "$build/lib/libtwcc-mpi.so" ]; then
        enter "$1" "twcc, $threads ranks" ranks "phold $(parameters "$1" "$2")"
    else
        printf 'The MPI runs are skipped: twcc was built without MPI.\n\n'
    fi
}

section_phold() {
    heading "PHOLD, default flags against tuned peers"
    skipped ROSS ross
    skipped ROOT-Sim rootsim
    enter_with_peers A 200
    enter_with_peers C 20000
    enter_with_peers D 1500
    enter_with_peers E 500
    race
    show 'table({"x sequential": "sequential", "x better peer": "ROSS|ROOT-Sim"})'
}

# The ranks run here, not in their own section, to spare ROSS a second run of this length.
section_phold_b() {
    heading "PHOLD with a million pending events"
    skipped ROSS ross
    skipped ROOT-Sim rootsim
    enter_with_peers B 10
    enter_ranks B 10
    race
    show 'table({"x sequential": "sequential", "x better peer": "ROSS|ROOT-Sim", "x ROSS": "ROSS"})'
}

# Runner: bare_ladder LPS POPULATION DURATION
bare_ladder() {
    "$build/samples/bare-ladder" "$@" >"$scratch/stats.json"
}

section_sequential() {
    heading "The sequential kernel against a bare loop"
    enter A "bare loop" bare_ladder 1024 16 "$(scaled 500)"
    enter A sequential sample "phold $(parameters A 500)" --mode=sequential
    enter B "bare loop" bare_ladder 65536 16 "$(scaled 10)"
    enter B sequential sample "phold $(parameters B 10)" --mode=sequential
    race
    show 'table({"x bare loop": "bare"}; [])'
}

section_saving() {
    heading "What each way of undoing saves"
    local name strategy
    for name in A atm pcs; do
        for strategy in reverse incremental copy auto; do
            enter $name $strategy sample "$(brief $name)" --strategy=$strategy
        done
    done
    race
    show 'table({"x copy": "copy"}; ["bytes saved per event", "efficiency", "process MiB"])'
}

# One thread under --chaos rolls back often, and by the same amount for both.
section_inverse() {
    heading "Generated against hand-written reverse code"
    local name flags group
    for name in A atm; do
        for flags in "--threads=$threads" "--threads=1 --chaos=1"; do
            group="$name, $flags"
            enter "$group" hand-written sample "handwritten-$(brief $name)" --strategy=reverse $flags
            enter "$group" generated sample "$(brief $name)" --strategy=reverse $flags
        done
    done
    race
    show 'table({"x hand-written": "hand"}; ["bytes saved per event", "efficiency"])'
}

auto_against_fixed() {
    # Copying 1 MiB for every event would take minutes, and one interrupted run shows as much.
    local time_limit=$(scaled 2) name strategy
    for name; do
        for strategy in copy periodic ronngren fleischmann predictive probabilistic cost-model \
            incremental reverse auto; do
            enter "$name" $strategy sample "$(brief "$name")" --strategy=$strategy
        done
    done
    race
    show 'ratios("^(?!auto)")'
}

section_auto_phold() {
    heading "Event rate on PHOLD, as a share of the best fixed strategy's"
    auto_against_fixed A C D E
}

section_auto_phold_b() {
    heading "Event rate on workload B, as a share of the best fixed strategy's"
    auto_against_fixed B
}

section_auto_samples() {
    heading "Event rate on the samples, as a share of the best fixed strategy's"
    auto_against_fixed atm pcs flow hypercube mixed
}

section_grain() {
    heading "Events of 10 us"
    local model
    model="phold-variants --grain=$(steps_in 10000) --population=4 --duration=$(scaled 25)"
    enter_both even "$model"
    enter_both "30% to 8 hot spots" "$model --hot-spots=8 --hot-share=0.3"
    race
    show 'table({"x sequential": "sequential"})'
}

section_scaling() {
    heading "From 100,000 to 1,000,000 LPs, with four events each"
    local mode
    for mode in sequential optimistic; do
        enter $mode "100,000 LPs" sample \
            "phold --lps=100000 --population=4 --duration=$(scaled 20)" --mode=$mode
        enter $mode "1,000,000 LPs" sample \
            "phold --lps=1000000 --population=4 --duration=$(scaled 2)" --mode=$mode
    done
    race
    show 'table({"x 100,000 LPs": "^100,000"})'
}

section_timestamps() {
    heading "Awkward timestamps on workload A"
    local mode kind
    for mode in sequential optimistic; do
        for kind in real whole mixed; do
            enter $mode $kind sample "phold-variants $(parameters A 200) --timestamps=$kind" \
                --mode=$mode
        done
    done
    race
    show 'table({"x real": "real"})'
}

section_oversubscribed() {
    heading "More threads than cores"
    local cores=$(nproc) name count
    for name in A pcs; do
        for count in "$cores" $((cores + 1)) $((2 * cores)) $((8 * cores)); do
            enter $name "$count threads" sample "$(brief $name)" --threads=$count
        done
    done
    race
    show "table({\"x $cores threads\": \"^$cores \"})"
}

# With a fixed strategy, since auto may fall back on one thread, where nothing is cancelled.
section_cancel() {
    heading "Cancellation schemes, with --strategy=incremental"
    local name scheme
    for name in A C pcs hypercube; do
        for scheme in aggressive lazy vector; do
            enter $name $scheme sample "$(brief $name)" --strategy=incremental --cancel=$scheme
        done
    done
    race
    show 'table({"x aggressive": "aggressive"})'
}

section_memory() {
    heading "Speed against --memory, in multiples of the sequential peak"
    local model=$(brief A) need multiple
    need=$(sequential_statistic .peak_memory "$model")
    for multiple in 1.25 1.5 2 4; do
        enter A "$multiple x" sample "$model" --memory="$(calculate "$need * $multiple")"
    done
    enter A uncapped sample "$model"
    race
    show 'table({"x uncapped": "uncapped"}; ["efficiency", "cancelbacks", "held MiB", "process MiB"])'
}

section_mpi() {
    heading "MPI ranks on one machine"
    skipped ROSS ross
    enter A "twcc, $threads threads" sample "phold $(parameters A 200)"
    enter_ranks A 200
    enter_ross A "$(parameters A 200)"
    race
    show 'table({"x threads": "threads", "x ROSS": "ROSS"})'
}

section_same_source() {
    heading "One source on two kernels, set-up included"
    if [ ${#same_source[@]} -eq 0 ]; then
        echo "Skipped: no --same-source was given."
        return
    fi
    enter model ROOT-Sim whole_program "${same_source[0]}"
    enter model twcc whole_program "${same_source[1]}"
    race
    show 'table({"x ROOT-Sim": "ROOT-Sim"}; ["seconds", "process MiB"])'
}

for argument; do
    case $argument in
    --ross=*) ross=$(realpath -e "${argument#*=}") ;;
    --rootsim=*) rootsim=$(realpath -e "${argument#*=}") ;;
    --same-source=*) same_source+=("$(realpath -e "${argument#*=}")") ;;
    *) read_argument "$argument" ;;
    esac
done
[[ ${#same_source[@]} == [02] ]] || die "--same-source must be given twice"
[ -z "$rootsim" ] || link_rootsim_phold
run_sections
