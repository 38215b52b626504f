#!/usr/bin/env bash
# Installs what is missing, builds with warnings as errors, lints, and runs every test.
# Arguments go to ctest, and then lint is left out: ./test.sh -R driver
set -euo pipefail
cd "$(dirname "$0")"

scripts/install-packages.sh build test
cmake -G Ninja -B build -DTWCC_TESTS=ON -DTWCC_WERROR=ON --log-level=WARNING
cmake --build build

status=0
[ $# -gt 0 ] || scripts/lint.sh || status=1
ctest --test-dir build --parallel "$(nproc)" --output-on-failure --no-tests=error "$@"
[ $status -eq 0 ] || echo "The tests passed, but lint failed: see above." >&2
exit $status
