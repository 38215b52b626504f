#!/usr/bin/env bash
# Installs what is missing, builds twcc in ./build, and runs the PHOLD sample through it.
set -euo pipefail
cd "$(dirname "$0")"

scripts/install-packages.sh build
cmake -G Ninja -B build -DTWCC_TESTS=OFF -DTWCC_WERROR=OFF --log-level=WARNING
cmake --build build

printf '\n$ twcc -O2 samples/phold/phold.c -o build/phold && build/phold\n'
build/bin/twcc -O2 samples/phold/phold.c -o build/phold
build/phold

printf '\ntwcc is ready. Put it on your PATH, or install it:\n'
# shellcheck disable=SC2016 # $PATH is for the reader's shell to expand
printf '    export PATH=%q:$PATH\n    sudo cmake --install build\n' "$PWD/build/bin"
