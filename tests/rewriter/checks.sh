# What the rewriter's test scripts share. Source it after common.sh.

clang=$(command -v clang-19 || command -v clang || true)
sanitizers=(-fsanitize=address,undefined -fno-sanitize-recover=all)
export ASAN_OPTIONS=detect_leaks=0

# build_original OUTPUT ARGUMENTS...: builds without rewriting, which is enough to run sequentially.
build_original() {
    local output=$1
    shift
    # shellcheck disable=SC2046
    "${TWCC_CC:-cc}" -w "$@" $(twcc --cflags --libs) -o "$output"
}

# build_quietly COMMAND...: the command succeeds and prints nothing.
build_quietly() {
    "$@" >log 2>&1 && [ ! -s log ] || fail "$*:"$'\n'"$(head -c 3000 log)"
}

# expect_undoable COMMAND...: every way of undoing events prints ./expected.
expect_undoable() {
    expect_sequential_output "$@" --mode=sequential
    local strategy
    for strategy in incremental reverse; do
        expect_sequential_output "$@" --mode=verify --strategy=$strategy
    done
    for strategy in copy periodic incremental reverse; do
        expect_exact_rollbacks "$@" --strategy=$strategy --chaos=1 --threads=1
    done
    expect_exact_rollbacks "$@" --strategy=reverse --chaos=2 --threads=2
}
