# A model written for ROOT-Sim: its order of ties, and an end that is exact.
source "$TWCC_SOURCE/tests/common.sh"
twcc -O2 "$here/models/gossip.c" -o gossip
cat >run <<'SCRIPT'
#!/bin/sh
TWC_OPTIONS="$*" exec ./gossip
SCRIPT
chmod +x run

record_sequential ./run
expect_text expected '^2b 2a 2aa 1a '
[ "$(grep -o 'heard [0-9]*' expected | sort -nk 2 | head -1)" = 'heard 60' ] ||
    fail "the run did not end with the last LP's agreement"

expect_sequential_output ./run --mode=verify
seed=0
for strategy in copy periodic incremental reverse auto; do
    for cancel in aggressive lazy vector; do
        seed=$((seed + 1))
        expect_exact_rollbacks ./run --strategy=$strategy --cancel=$cancel --threads=$((1 + seed % 3)) --chaos=$seed
        expect_stats '.ended == "agreed"'
    done
    expect_sequential_output ./run --strategy=$strategy --threads=2
    expect_sequential_output ./run --strategy=$strategy --threads=2 --memory=2500
done
