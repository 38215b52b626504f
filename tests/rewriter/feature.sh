# One model of features/, through both back ends and both output forms. Under every strategy it must
# print what it prints when a plain compiler builds it.
source "$(dirname "$0")/../common.sh"
source "$here/checks.sh"
model=$here/features/$1.c
warnings=(-Wall -Wextra -Wno-unknown-warning-option -Wno-deprecated-non-prototype
    -Wno-unevaluated-expression)

check() {
    local count
    for count in 0 1; do
        record_sequential ./original --count=$count
        expect_undoable "$1" --count=$count
    done
}

export TWCC_CC=gcc
build_original original "$model"
build_quietly twcc -O2 "${warnings[@]}" "$model" -o by_gcc -lm
check ./by_gcc

twcc "$model" -o readable.tw.c 2>/dev/null
# shellcheck disable=SC2046
build_quietly gcc "${warnings[@]}" readable.tw.c $(twcc --cflags --libs) -o readable
check ./readable

[ -n "$clang" ] || skip "passed with gcc, but clang is not installed"
export TWCC_CC=$clang
build_original original "$model"
build_quietly twcc "${sanitizers[@]}" "${warnings[@]}" "$model" -o by_clang -lm
check ./by_clang
twcc -w "$model" -o readable.tw.c 2>/dev/null
# shellcheck disable=SC2046
build_quietly "$clang" "${warnings[@]}" -fsyntax-only readable.tw.c $(twcc --cflags)
