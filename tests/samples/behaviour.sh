# What the differential tests take on trust: that the samples model what they say, that their output
# is sensitive enough to expose a wrong run, and that reverse code saves less than a log.
source "$(dirname "$0")/../common.sh"
source "$here/cases.sh"
PATH=$TWCC_BUILD/samples:$PATH

for sample in "${samples[@]}"; do
    choose_case "$sample"
    record_sequential "$sample" "${arguments[@]}" --seed=1
    "$sample" "${arguments[@]}" --seed=2 --quiet >reseeded
    [ "$(grep checksum expected)" != "$(grep checksum reseeded)" ] ||
        fail "$sample's checksum ignores its events"
    expect_failure "unknown argument '--lsp=4'" "$sample" --lsp=4
done
expect_failure "real, whole or mixed" phold-variants --timestamps=odd
expect_failure "must be positive" phold --lps=0

# 64 LPs x 4 events, each hopping once in a unit of time, for 100 units: 25,600 events.
record_sequential phold --lps=64 --population=4 --duration=100 --stats=stats.json
expect_stats '.committed > 25000 and .committed < 26200'

# Without handovers a cell is Erlang's loss system: 4 erlangs on 5 channels block 19.9% of calls.
record_sequential pcs --side=4 --channels=5 --call-gap=30 --residence=1e12 --duration=100000
awk '/attempted/ { share = $5 / $3 } END { exit !(share > 0.189 && share < 0.209) }' expected ||
    fail "blocking is not Erlang B: $(cat expected)"

record_sequential hypercube --dimensions=4 --hot-dimensions=2 --deliveries=100
expect_text expected "node 0 has had 100 messages"

choose_case atm
record_sequential atm "${arguments[@]}"
expect_text expected "lost [1-9]"
expect_exact_rollbacks atm "${arguments[@]}" --threads=1 --chaos=1 --strategy=incremental
logged=$(jq .saved_bytes stats.json)
expect_exact_rollbacks atm "${arguments[@]}" --threads=1 --chaos=1 --strategy=reverse
expect_stats "$logged > 0 and .saved_bytes * 4 <= $logged"

small=(--lps=16 --population=4 --state-size=70000 --written=4 --duration=40)
TWC_OPTIONS="--mode=sequential --quiet" rootsim-phold "${small[@]}" >expected
expect_text expected "^events 2[0-9]{3}$"
for strategy in periodic incremental reverse; do
    TWC_OPTIONS="--strategy=$strategy --threads=2 --chaos=1 --quiet --stats=stats.json" \
        rootsim-phold "${small[@]}" >actual
    cmp expected actual || fail "rootsim-phold differs under $strategy"
    expect_stats '.rollbacks > 0 and (.serialised | not)'
done
