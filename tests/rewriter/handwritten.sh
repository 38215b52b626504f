# The hand-written pairs that the benchmark compares with are themselves right.
source "$(dirname "$0")/../common.sh"
cp -r "$TWCC_SOURCE"/samples/{handwritten,atm,phold,common} .
make -s -C handwritten CC=cc

for model in atm phold; do
    record_sequential "handwritten/$model" --end=20
    expect_exact_rollbacks "handwritten/$model" --end=20 --strategy=reverse --chaos=1
    expect_failure 'use --strategy=reverse' "handwritten/$model" --end=20 --strategy=incremental --chaos=1
done
