# Unusual but valid C goes through both back ends and both output forms, and each of its external
# functions gets every variant.
source "$(dirname "$0")/../common.sh"
source "$here/checks.sh"
[ "$(uname -m)" = x86_64 ] || skip "the fixtures use x86 intrinsics"

functions_in() {
    nm --defined-only "$1" | awk '$2 == "T" { print $3 }' | sed 's/^renamed$/named/' | sort
}

for compiler in gcc $clang; do
    export TWCC_CC=$compiler
    for standard in gnu17 gnu89; do
        flags=(-w -std=$standard -D_FORTIFY_SOURCE=2 -Og)
        build_quietly twcc "${flags[@]}" -c "$here/dialects/$standard.c" -o direct.o
        twcc "${flags[@]}" "$here/dialects/$standard.c" -o readable.tw.c 2>/dev/null
        # shellcheck disable=SC2046
        build_quietly "$compiler" -w -std=$standard $(twcc --cflags) -c readable.tw.c -o readable.o
        for object in direct.o readable.o; do
            functions_in $object >symbols
            grep -v __ symbols >plain
            for variant in guarded logged watched; do
                sed -n "s/__$variant\$//p" symbols | sort | diff plain - ||
                    fail "$compiler -std=$standard: $object lacks $variant clones"
            done
        done
    done
done
