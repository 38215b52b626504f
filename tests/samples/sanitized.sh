# A slice of the differential test under the sanitizers named, with the samples built as a user
# builds them: by their own Makefiles.
source "$(dirname "$0")/../common.sh"
source "$here/cases.sh"

sanitize="-fsanitize=$1 -fno-sanitize-recover=all"
export TSAN_OPTIONS=halt_on_error=1
cp -r "$TWCC_SOURCE/samples" .

cancellations=(aggressive lazy vector)
run=0
for sample in "${samples[@]}"; do
    make -s -B -C "samples/$sample" CC=twcc CFLAGS="-O1 -g $sanitize" LDFLAGS="$sanitize"
    choose_case "$sample"
    model=("samples/$sample/$sample" "${arguments[@]}" "${quick_policies[@]}")
    record_case "${model[@]}"
    # One of each kind of undoing, and the adaptive policies in turn.
    for strategy in periodic incremental reverse auto "${strategies[run % 7]}"; do
        run=$((run + 1))
        expect_exact_rollbacks "${model[@]}" --strategy="$strategy" --chaos=$run \
            --threads=$((2 + run % 2)) --cancel="${cancellations[run % 3]}"
    done
    expect_sequential_output "${model[@]}" --strategy=periodic --threads=2 --memory="$cap"
done
