# Sourced by the ROSS tests, which need a ROSS that pkg-config can find.
source "$(dirname "$0")/../../../common.sh"

pkg-config --exists ross || skip "pkg-config does not find ROSS; set PKG_CONFIG_PATH"
command -v mpirun >/dev/null || skip "there is no mpirun"
read -ra ross_cflags <<<"$(pkg-config --cflags ross)"
read -ra ross_libs <<<"$(pkg-config --libs ross)"

# Open MPI in a container, as root, on few cores, and through shared memory only.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none
export OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_mpi_yield_when_idle=1

build_model() {
    twcc --target=ross -O2 -Wall -Wextra "${ross_cflags[@]}" "$@" "${ross_libs[@]}" 2>build-log ||
        fail "cannot build $*: $(cat build-log)"
}

# run_ranks COUNT COMMAND...: leaves the ranks' output, one rank after another, in ./stdout and
# ./stderr. Through mpirun's own streams, lines of two ranks could be mixed.
run_ranks() {
    local count=$1 status=0
    shift
    rm -f rank-*
    timeout 100 mpirun -np "$count" bash -c \
        'exec "$@" >"rank-$OMPI_COMM_WORLD_RANK.out" 2>"rank-$OMPI_COMM_WORLD_RANK.err"' - "$@" \
        >launcher 2>&1 || status=$?
    cat rank-*.out >stdout
    cat rank-*.err launcher >stderr
    return $status
}

# results PATTERN: the model's lines in ./stdout, and the count of committed events.
results() {
    grep -E -- "$1|Net Events Processed" stdout | sort
}

# record_results PATTERN COMMAND...: keeps the results of --synch=1 in ./expected.
record_results() {
    pattern=$1
    shift
    "$@" --synch=1 >stdout 2>stderr || fail "$*: $(cat stderr)"
    results "$pattern" >expected
    [ "$(wc -l <expected)" -gt 2 ] || fail "printed too little: $*"
}

# expect_results RANKS SYNCH COMMAND...: the same results, and rollbacks if the mode has them.
expect_results() {
    local ranks=$1 synch=$2
    shift 2
    run_ranks "$ranks" "$@" --synch="$synch" || fail "$* --synch=$synch: $(tail stdout stderr)"
    results "$pattern" >actual
    cmp -s expected actual || fail "$* --synch=$synch differs: $(diff expected actual | head)"
    [ "$synch" -le 2 ] || expect_text stdout 'Events Rolled Back +[1-9]'
}
