# csmith.sh FIRST LAST: for each seed, every variant of the rewritten program prints the original's
# checksum, and undoing it by log and by reverse code restores every byte of its globals.
# The seed also picks the program's shape and the back end; every eighth runs under sanitizers.
source "$(dirname "$0")/../common.sh"
source "$here/checks.sh"
command -v csmith >/dev/null || skip "csmith is not installed"
headers=${CSMITH_HEADERS:-/usr/include/csmith}

# Without goto, and with shallow expressions, more of a program is inverted rather than logged.
shapes=("--max-expr-complexity 2 --no-jumps --no-volatiles"
    "--max-expr-complexity 6"
    "--max-expr-complexity 4 --no-jumps --no-embedded-assigns")

host=(-no-pie -D_GNU_SOURCE -I"$TWCC_SOURCE/runtime" -I"$TWCC_BUILD/include")
gcc -c "${host[@]}" "$here/random/csmith_host.c" -o host.o

checked=0 endless=0 log_total=0 tape_total=0
for seed in $(seq "$1" "$2"); do
    # shellcheck disable=SC2086
    csmith --seed "$seed" --no-argc --concise --max-funcs 4 --max-block-depth 3 --max-array-dim 2 \
        --max-array-len-per-dim 5 ${shapes[seed % 3]} >program.c
    compiler=gcc flags=(-w -fno-pie -fno-zero-initialized-in-bss -I"$headers") linking=() library=twcc
    if ((seed % 8 == 0)); then
        linking=("${sanitizers[@]}") library=twcc-asan
        flags+=(-fsanitize=address)
    elif ((seed % 4 == 1)) && [ -n "$clang" ]; then
        compiler=$clang
    elif ((seed % 8 == 2)); then
        flags+=(-O1)
    fi

    "$compiler" -no-pie "${flags[@]}" program.c -o original
    if ! timeout 0.3 ./original >checksum; then
        endless=$((endless + 1))
        continue
    fi
    TWCC_CC=$compiler twcc "${flags[@]}" -Dmain=program -c program.c || fail "seed $seed: twcc failed"
    objcopy --rename-section .data=program_data --rename-section .bss=program_data,alloc,load,data,contents \
        program.o
    gcc -no-pie "${linking[@]}" host.o program.o -L"$TWCC_BUILD/lib" -l$library -lpthread -lm -ldl -o rewritten
    timeout 60 ./rewritten >checksums 2>saved || fail "seed $seed: $(head -c 2000 saved)"
    cat checksum checksum checksum checksum checksum | cmp -s - checksums ||
        fail "seed $seed: $(cat checksum), but the variants printed:"$'\n'"$(cat checksums)"
    read -r log_bytes tape_bytes <saved
    checked=$((checked + 1)) log_total=$((log_total + log_bytes)) tape_total=$((tape_total + tape_bytes))
done

echo "$checked programs checked, $endless passed over as endless;" \
    "logging saved $log_total bytes and reverse code $tape_total"
((checked > endless && tape_total < log_total / 2)) || fail "too little was checked, or inverted"
