# Two to four ranks on this machine. --chaos also delays packets.
source "$TWCC_SOURCE/tests/common.sh"
[ -e "$TWCC_BUILD/lib/libtwcc-mpi.so" ] && command -v mpirun >/dev/null || skip "no MPI"

export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo
export OMPI_MCA_odls_base_sigkill_timeout=0
ulimit -c 0
twcc -O2 "$TWCC_SOURCE/samples/phold/phold.c" -o phold
twcc -O2 "$here/models/ledger.c" -o ledger 2>/dev/null
twcc -O2 "$here/models/gossip.c" -o gossip
twcc -O2 "$here/../kernel/models/faults.c" -o faults
twcc -O2 "$here/../kernel/models/lopsided.c" -o lopsided

phold=(./phold --lps=24 --population=4 --remote=0.6 --state-size=64 --end=25)
record_sequential "${phold[@]}" --stats=stats.json
committed=$(jq .committed stats.json) need=$(jq .peak_memory stats.json)
expect_sequential_output mpirun -np 2 "${phold[@]}" --mode=sequential
seed=0
for strategy in $(./phold --list-strategies | cut -d ' ' -f 2); do
    for cancel in aggressive lazy vector; do
        seed=$((seed + 1))
        ranks=$((2 + (seed + seed / 3) % 3))
        expect_exact_rollbacks mpirun -np $ranks "${phold[@]}" --strategy="$strategy" --cancel=$cancel \
            --threads=$((1 + seed % 2)) --chaos=$seed
        expect_stats ".ranks == $ranks and .committed == $committed"
        [ $cancel != vector ] || expect_stats '.antimessages == 0 and .tokens == .stragglers and
                                               .rollbacks <= 8 * .stragglers'
    done
done
for cancel in aggressive lazy vector; do
    cap=$((need * 12 / 10 + 24 * 64))
    expect_exact_rollbacks mpirun -np 3 "${phold[@]}" --end=25 --cancel=$cancel --memory=$cap --chaos=1
    expect_stats ".peak_memory <= $cap"
done
expect_failure 'too small' mpirun -np 2 "${phold[@]}" --memory=$((need / 2))
expect_failure 'expected one of' mpirun -np 3 ./phold --strategy=none
[ "$(grep -c '^twcc' stderr)" = 1 ] || fail "a bad flag was reported more than once"

# More ranks than LPs; and each rank holds only its own LPs' state.
record_sequential ./phold --lps=2 --end=20
expect_sequential_output mpirun -np 4 ./phold --lps=2 --end=20
record_sequential ./phold --lps=200 --population=1 --state-size=1M --end=3
expect_sequential_output mpirun -np 4 ./phold --lps=200 --population=1 --state-size=1M --end=3
expect_stats '.peak_rss < 100 * 1048576'

# A fast rank does not flood a slow one.
record_sequential ./lopsided --end=40000
expect_sequential_output mpirun -np 2 ./lopsided --end=40000
expect_stats '.peak_memory < 4 * 1048576'

seq 11 30 >weights
for stop in 1e9 17; do
    record_sequential ./ledger --stop-after=$stop
    mv journal expected-journal
    for ranks in 2 3 4; do
        expect_exact_rollbacks mpirun -np $ranks ./ledger --stop-after=$stop --chaos=$ranks --strategy=periodic
        cmp -s expected-journal journal || fail "the journal differs on $ranks ranks"
    done
done
expect_failure "ledger.c:[0-9]+: 'shared'.*cannot run across processes" mpirun -np 2 ./ledger --share=1

TWC_OPTIONS=--mode=sequential ./gossip >expected
TWC_OPTIONS='--chaos=1 --stats=stats.json' timeout 120 mpirun -np 3 ./gossip >actual
cmp -s expected actual || fail "the ROOT-Sim model differs across ranks"
expect_stats '.rollbacks > 0 and .ended == "agreed"'

record_sequential ./faults
expect_exact_rollbacks mpirun -np 4 ./faults --fault=segv --chaos=1
expect_stats '.suspensions > 0'
for fault in segv exit negative; do
    expect_failure 'LP 3 \(door\) at time 20.5' timeout 60 mpirun -np 3 ./faults --fault=$fault --real-at=20 --chaos=1
    [ "$(grep -c '^twcc' stderr)" = 1 ] || fail "not one message for $fault: $(cat stderr)"
    sed '/^20.5: door 3/q' expected | cmp -s - stdout || fail "wrong output before $fault"
done

# A rank that dies ends the run.
rm -f actual
timeout 60 mpirun -np 2 ./lopsided >actual 2>stderr &
until [ -s actual ]; do sleep 0.05; done
pkill -KILL -n -P "$(pgrep -P $!)"
status=0
wait $! || status=$?
[ $status != 0 ] && [ $status != 124 ] || fail "exit status $status after a rank was killed"
