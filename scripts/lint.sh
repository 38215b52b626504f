#!/usr/bin/env bash
# Runs clang-format, clang-tidy and shellcheck on everything, or on the files and folders named.
# Needs a configured ./build.
set -euo pipefail
cd "$(dirname "$0")/.."
[ $# -gt 0 ] || set -- rewriter runtime samples tests scripts ./*.sh

# Largest first, so that no core is left with a long file at the end.
files() {
    find "${places[@]}" -type f -name "$1" ! -name '*.tw.c' -printf '%s %p\0' |
        sort -zrn | cut -zd ' ' -f 2-
}
places=("$@")

# The runtime is built several times, and clang-tidy would check each; models, which twcc builds,
# are not in CMake's database at all. So make a database with one entry for every file.
mkdir -p build/lint
model_flags="-std=gnu17 -D_GNU_SOURCE -Iruntime/include"
needs_ross='(^samples|^tests/.*)/ross/'
if pkg-config --exists ross; then
    ross_flags=$(pkg-config --cflags-only-I ross mpi-c)
    model_flags+=" ${ross_flags//-I/-isystem}"
    needs_ross='^$'
else
    echo "ROSS is not installed, so clang-tidy skips the ROSS models."
fi
files '*.c' | jq -Rs --arg root "$PWD" --arg flags "$model_flags" \
    --slurpfile built build/compile_commands.json '
    ($built[0] | reverse | INDEX(.file)) as $known
    | split("\u0000") - [""]
    | map("\($root)/\(.)" as $file | $known[$file] //
          {directory: $root, file: $file, arguments: (["cc"] + ($flags / " " - [""]) + [$file])})
    ' >build/lint/compile_commands.json

status=0
files '*.[ch]' | xargs -0 -r clang-format-19 --dry-run --Werror || status=1
files '*.sh' | xargs -0 -r shellcheck --shell=bash --severity=error || status=1
files '*.c' | { grep -zEv "$needs_ross" || true; } |
    xargs -0 -r -n 1 -P "$(nproc)" clang-tidy-19 -p build/lint --quiet \
    --extra-arg=-Wno-unknown-warning-option --extra-arg=-fno-caret-diagnostics || status=1
[ $status -ne 0 ] || echo "Lint found nothing."
exit $status
