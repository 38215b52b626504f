# The sample, built by its Makefile and from readable C, in every mode of ROSS.
source "$(dirname "$0")/ross.sh"

cp "$TWCC_SOURCE"/samples/ross/{Makefile,airports.c} .
make CC='twcc --target=ross' >build-log 2>&1 || fail "$(cat build-log)"
! grep -q warning build-log || fail "$(cat build-log)"

model=(./airports --end=200 --crowd=15)
record_results '^airport' "${model[@]}"
expect_text expected circling
expect_results 1 6 "${model[@]}"
for synch in 2 3 5; do
    expect_results 2 $synch "${model[@]}"
done

# --synch=4 rolls everything back, and commits nothing.
"${model[@]}" --synch=4 --nkp=1 >stdout
expect_text stdout 'Events Rolled Back +[1-9]'
expect_text stdout '^airports: 0 landings, crowded 0 times'
! grep -E '^airport [0-9]+:' stdout | grep -v ': 0 landings, 0.000000 spent' || fail "not undone"

twcc --target=ross "${ross_cflags[@]}" airports.c 2>build-log || fail "$(cat build-log)"
# shellcheck disable=SC2046
mpicc airports.tw.c "${ross_cflags[@]}" "${ross_libs[@]}" $(twcc --target=ross --cflags --libs) \
    -o readable
expect_results 1 6 ./readable "${model[@]:1}"
