# Sourced by every test script. It puts the built twcc on PATH, moves into a scratch folder that
# goes away afterwards, and defines the shared checks. $here is the script's own folder.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
export PATH="$TWCC_BUILD/bin:$PATH"
unset TWC_OPTIONS TWCC_CC
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

skip() {
    echo "skipped: $*"
    exit 77
}

# expect_text FILE PATTERN: FILE matches the extended regular expression.
expect_text() {
    grep -Eq -- "$2" "$1" || fail "no '$2' in $1:"$'\n'"$(head -c 2000 "$1")"
}

# expect_failure PATTERN COMMAND...: the command fails and its stderr, left in ./stderr, matches.
expect_failure() {
    local pattern=$1
    shift
    if "$@" >stdout 2>stderr; then fail "succeeded: $*"; fi
    expect_text stderr "$pattern"
}

# expect_stats CONDITION: the jq condition holds for ./stats.json.
expect_stats() {
    jq -e "$1" stats.json >/dev/null || fail "not ($1): $(tr -d ' \n' <stats.json)"
}

# record_sequential COMMAND...: keeps the sequential run's output in ./expected.
record_sequential() {
    "$@" --mode=sequential --quiet >expected || fail "sequential run failed: $*"
    [ -s expected ] || fail "printed nothing: $*"
}

# expect_sequential_output COMMAND...: the run prints ./expected. Leaves ./stats.json and ./stderr.
expect_sequential_output() {
    timeout 120 "$@" --quiet --stats=stats.json >actual 2>stderr ||
        fail "exit status $?: $*"$'\n'"$(head -c 4000 stderr)"
    cmp -s expected actual || fail "output differs: $*"$'\n'"$(diff expected actual | head)"
}

# expect_exact_rollbacks COMMAND...: as above, and the run rolled back and stayed parallel.
expect_exact_rollbacks() {
    expect_sequential_output "$@"
    jq -e '.rollbacks > 0 and (.serialised | not)' stats.json >/dev/null ||
        fail "no rollbacks, or went sequential: $*"$'\n'"$(head -c 2000 stderr)"
}
