# Runners for other simulators, and their best known settings for each workload on two cores.
# Nothing here builds a peer: each is used only if run.sh is told where it is.

ross=
rootsim=

declare -A ross_settings=(
    [A]="--batch=16 --gvt-interval=64 --nkp=16 --extramem=4000"
    [B]="--batch=16 --gvt-interval=16 --nkp=16 --mult=1.1"
    [C]="--batch=8 --gvt-interval=8 --nkp=32 --extramem=5000"
)
declare -A rootsim_settings=(
    [A]="--gvt-period=3000 --interval=64"
    [B]="--gvt-period=100000"
    [C]="--gvt-period=300"
    [D]="--gvt-period=1000 --interval=128"
    [E]="--gvt-period=100 --interval=128"
)

# Starts MPI ranks on this machine only, talking through shared memory.
mpi=(mpirun --host "localhost:$(nproc)" --oversubscribe --mca pml ob1 --mca btl self,vader
    --mca oob_tcp_if_include lo)
[ "$(id -u)" != 0 ] || mpi+=(--allow-run-as-root)

# weighed COMMAND...: sets `weighed` to a command that appends each process's peak KiB to a file.
weighed() {
    : >"$scratch/weights"
    weighed=("$@")
    [ ! -x /usr/bin/time ] || weighed=(/usr/bin/time -a -o "$scratch/weights" -f %M "$@")
}

total_weight() {
    awk '{ total += $1 } END { if (NR) printf "%.0f", total * 1024; else printf "null" }' \
        "$scratch/weights"
}

# Our parameters in ROSS's terms: it counts LPs per rank, and its mean includes the lookahead,
# which makes it 1 in every workload.
ross_parameters() {
    local word
    echo --mean=1
    for word in $1; do
        case $word in
        --lps=*) echo "--nlp=$((${word#*=} / threads))" ;;
        --population=*) echo "--start-events=${word#*=}" ;;
        --duration=*) echo "--end=${word#*=}" ;;
        --remote=* | --lookahead=*) echo "$word" ;;
        esac
    done
}

# Runner: ross_phold WORKLOAD PARAMETERS
ross_phold() {
    # shellcheck disable=SC2046,SC2086 # lists of plain flags
    weighed "$ross" --synch=3 $(ross_parameters "$2") ${ross_settings[$1]}
    # ROSS leaves files in the folder that it runs in.
    (cd "$scratch" && timeout 600 "${mpi[@]}" -np "$threads" "${weighed[@]}" >output) || return
    awk -v weight="$(total_weight)" '
        /Running Time =/ { seconds = $(NF - 1) }
        /Total Events Processed/ { processed = $NF }
        /Net Events Processed/ { committed = $NF }
        END {
            if (!committed) exit 1
            printf "{\"seconds\": %s, \"processed\": %s, \"committed\": %s, \"peak_rss\": %s}",
                seconds, processed, committed, weight
        }' "$scratch/output" >"$scratch/stats.json"
}

link_rootsim_phold() {
    "${CC:-cc}" -O3 -flto -I"$rootsim/include" "$here/../rootsim-phold/rootsim-phold.c" \
        -L"$rootsim/lib" -lrscore -lm -lpthread -o "$scratch/rootsim-phold" ||
        die "cannot link against $rootsim; ROOT-Sim must be installed there, built without MPI"
}

# Runner: rootsim_phold WORKLOAD PARAMETERS
rootsim_phold() {
    # shellcheck disable=SC2086 # lists of plain flags
    weighed "$scratch/rootsim-phold" --threads="$threads" $2 ${rootsim_settings[$1]}
    timeout 600 "${weighed[@]}" >"$scratch/output" 2>&1 || return
    awk -v weight="$(total_weight)" '
        { value[$1] = $2 }
        END {
            printf "{\"seconds\": %s, \"committed\": %s, \"peak_rss\": %s}",
                value["seconds"], value["events"], weight
        }' "$scratch/output" >"$scratch/stats.json"
}

# Runner: whole_program PATH. For a program that reports nothing, so its set-up is counted.
whole_program() {
    local start=${EPOCHREALTIME/./}
    weighed "$1"
    TWC_OPTIONS="--threads=$threads --quiet" timeout 600 "${weighed[@]}" >/dev/null || return
    printf '{"seconds": %de-6, "peak_rss": %s}' $((${EPOCHREALTIME/./} - start)) \
        "$(total_weight)" >"$scratch/stats.json"
}

# enter_ross WORKLOAD PARAMETERS. Its PHOLD has no state to speak of, so it cannot run D or E.
enter_ross() {
    [ -z "$ross" ] || [ -z "${ross_settings[$1]-}" ] || enter "$1" ROSS ross_phold "$1" "$2"
}

enter_rootsim() {
    [ -z "$rootsim" ] || enter "$1" ROOT-Sim rootsim_phold "$1" "$2"
}

# skipped NAME OPTION: says so if the peer was not given.
skipped() {
    [ -n "${!2}" ] || printf '%s is skipped: no --%s was given.\n\n' "$1" "$2"
}
