# Calls across files: to objects, static libraries and shared libraries that twcc compiled, and to
# code that it never saw.
source "$(dirname "$0")/../common.sh"
source "$here/checks.sh"
cp -r "$here/files" "$here/features" .
cd files

# shellcheck disable=SC2046
cc $(twcc --cflags) -c unseen.c
build_original original user.c queue.c unseen.o
build_quietly twcc -O2 -Wall -Wextra -fPIC -c queue.c
build_quietly twcc -O2 -Wall -Wextra -c user.c
ar rc libstatic.a queue.o
build_quietly twcc user.o libstatic.a unseen.o -o with_archive
build_quietly twcc -shared queue.o -o libshared.so
build_quietly twcc user.o unseen.o -L. -lshared -Wl,-rpath,"$PWD" -o with_shared
programs=(with_archive with_shared)
if [ -n "$clang" ]; then
    TWCC_CC=$clang build_quietly twcc "${sanitizers[@]}" user.c queue.c unseen.o -o by_clang
    programs+=(by_clang)
fi
for count in 0 1; do
    record_sequential ./original --count=$count
    for program in "${programs[@]}"; do
        expect_undoable "./$program" --count=$count
    done
done

# A writable pointer goes to unseen code: named when linking, and the run still prints the truth.
build_quietly twcc -DHANDS_OVER -c user.c
twcc user.o queue.o unseen.o -o hands_over 2>warnings
expect_text warnings "^user.c:28:5: warning: .*'overwrite' was not compiled by twcc"
expect_text warnings 'TWC_WRITES'
[ "$(grep -c warning: warnings)" = 1 ] || fail "more than one warning: $(cat warnings)"
record_sequential ./hands_over
for strategy in copy incremental reverse; do
    expect_sequential_output ./hands_over --strategy=$strategy --chaos=1
    expect_stats .serialised
    expect_text stderr 'user.c:28'
done
expect_failure 'user.c:28' ./hands_over --mode=verify
expect_failure 'user.c:28:5: error' twcc -Werror user.o queue.o unseen.o -o refused
