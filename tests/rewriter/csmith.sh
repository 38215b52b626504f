# csmith.sh FIRST LAST: for each seed, every variant of the rewritten program prints the original's
# checksum, and undoing it by log and by reverse code restores every byte of its globals.
# Programs go six to a file, since starting the tools costs more than a small program does. The
# files take turns with gcc, clang, sanitizers and optimisation.
source "$(dirname "$0")/../common.sh"
source "$here/checks.sh"
command -v csmith >/dev/null || skip "csmith is not installed"
batch_size=6

# Without goto, and with shallow expressions, more of a program is inverted rather than logged.
shapes=("--max-expr-complexity 2 --no-jumps --no-volatiles"
    "--max-expr-complexity 6"
    "--max-expr-complexity 4 --no-jumps --no-embedded-assigns")

generate() {
    # shellcheck disable=SC2086
    csmith --seed "$1" --no-argc --concise --max-funcs 4 --max-block-depth 3 --max-array-dim 2 \
        --max-array-len-per-dim 5 ${shapes[$1 % 3]} |
        sed -E "s/\b(g_|func_|S|U)[0-9]+\b/&_$1/g; s/^int main/static int main_$1/" >"seed$1.h"
}

# combine SEEDS...: `program` runs them all, or just those for which the macro RUNS holds.
combine() {
    printf '#include "seed%s.h"\n' "$@"
    printf 'int program(void)\n{\n'
    for seed in "$@"; do
        printf '    if (RUNS(%s)) { crc32_context = 0xffffffff; main_%s(); }\n' "$seed" "$seed"
    done
    printf '    return 0;\n}\n'
}

choose_tools() {
    compiler=gcc linking=() library=twcc
    flags=(-w -fno-pie -fno-zero-initialized-in-bss -I"${CSMITH_HEADERS:-/usr/include/csmith}")
    case $(($1 / batch_size % 6)) in
    1 | 4) compiler=${clang:-gcc} ;;
    2) flags+=(-O1) ;;
    5) flags+=(-fsanitize=address) linking=("${sanitizers[@]}") library=twcc-asan ;;
    esac
}

# Leaves the seeds whose programs end in $ending, and their checksums in ./expected.
run_originals() {
    { combine "$@"; echo 'int main(void) { return program(); }'; } >original.c
    "$compiler" -no-pie "${flags[@]}" -include stdlib.h '-DRUNS(n)=atoi(getenv("ONLY"))==n' original.c -o original
    ending=()
    : >expected
    for seed in "$@"; do
        if ONLY=$seed timeout 0.3 ./original >>expected; then ending+=("$seed"); fi
    done
}

run_rewritten() {
    combine "$@" >program.c
    TWCC_CC=$compiler twcc "${flags[@]}" '-DRUNS(n)=1' -c program.c || fail "seeds $*: twcc failed"
    objcopy --rename-section .data=program_data \
        --rename-section .bss=program_data,alloc,load,data,contents program.o
    gcc -no-pie "${linking[@]}" host.o program.o -L"$TWCC_BUILD/lib" -l$library -lpthread -lm -ldl -o rewritten
    timeout 100 ./rewritten >actual 2>saved || fail "seeds $*: $(head -c 2000 saved)"
    cat expected expected expected expected expected | diff - actual || fail "seeds $*: checksums differ"
}

gcc -c -D_GNU_SOURCE -I"$TWCC_BUILD/include" "$here/random/csmith_host.c" -o host.o
checked=0 log_total=0 tape_total=0
for first in $(seq "$1" $batch_size "$2"); do
    mapfile -t seeds < <(seq "$first" $((first + batch_size > $2 ? $2 : first + batch_size - 1)))
    for seed in "${seeds[@]}"; do generate "$seed"; done
    choose_tools "$first"
    run_originals "${seeds[@]}"
    if ((${#ending[@]} > 0)); then
        run_rewritten "${ending[@]}"
        read -r log_bytes tape_bytes <saved
        checked=$((checked + ${#ending[@]}))
        log_total=$((log_total + log_bytes)) tape_total=$((tape_total + tape_bytes))
    fi
    rm seed*.h
done

endless=$(($2 - $1 + 1 - checked))
echo "$checked programs checked, $endless passed over as endless;" \
    "logging saved $log_total bytes and reverse code $tape_total"
((checked > endless && tape_total < log_total / 2)) || fail "too little was checked, or inverted"
