#!/usr/bin/env bash
# Times twcc's rewriting against `cc -O2` on generated models of 5,000 and 50,000 lines, or of the
# sizes given, and prints a Markdown table of CPU seconds. twcc must be on PATH.
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# Each helper is 20 lines, and calls the one before it.
generate() {
    cat <<'END'
#include <stdlib.h>
#include <string.h>
#include <twcc.h>
typedef struct { long count[64], total; double mean; char name[16]; int *heap; } state;
long helper0(state *s, long n) { return s->total += n; }
END
    for ((i = 1; i <= $1 / 20; i++)); do
        cat <<END
long helper$i(state *s, long n)
{
    long slot = (n + $i) % 64;
    if (s->count[slot] > $i)
        return helper$((i - 1))(s, n - 1);
    for (int k = 0; k < n % 4; k++)
        s->count[(slot + k) % 64] += k * $i;
    switch (n % 3) {
    case 0:
        s->mean = 0.9 * s->mean + twc_uniform();
        break;
    case 1:
        memset(s->name, (int)n, sizeof s->name);
        break;
    default:
        s->heap = realloc(s->heap, sizeof(int) * (size_t)(slot + 1));
    }
    s->total ^= s->count[slot]++;
    return s->total;
}
END
    done
}

cpu_seconds() {
    local TIMEFORMAT='%U %S' times
    times=$({ time "$@" >/dev/null 2>errors; } 2>&1) || { cat errors >&2; return 1; }
    awk '{ printf "%.2f", $1 + $2 }' <<<"$times"
}

(($#)) || set -- 5000 50000
echo '| lines | `twcc model.c` | `cc -O2 -c model.c` | ratio | `twcc -O2 -c model.c` |'
echo '|---:|---:|---:|---:|---:|'
for lines in "$@"; do
    generate "$lines" >model.c
    rewriting=$(cpu_seconds twcc model.c)
    compiling=$(cpu_seconds "${TWCC_CC:-cc}" -O2 $(twcc --cflags) -c model.c)
    both=$(cpu_seconds twcc -O2 -c model.c)
    ratio=$(awk "BEGIN { printf \"%.2f\", $rewriting / $compiling }")
    echo "| $lines | $rewriting | $compiling | $ratio | $both |"
done
