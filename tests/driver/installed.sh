# Installed by CMake and then moved, or unpacked from the .deb, twcc must work on its own.
source "$(dirname "$0")/ring.sh"

cmake --install "$TWCC_BUILD" --prefix "$PWD/first place" >/dev/null
mv "first place" moved

# The build tree is in use by other tests, so it cannot go. Instead nothing may mention it.
expect_standalone() {
    local prefix=$1
    "$prefix/bin/twcc" -v ring.c tally.c -o direct 2>trace
    readelf --dynamic "$prefix/bin/twcc" direct >>trace
    find "$prefix" -type l -printf '%l\n' >>trace
    cat "$prefix"/lib/cmake/twcc/* "$prefix/lib/pkgconfig/twcc.pc" >>trace
    ! grep -F -e "$TWCC_BUILD/" -e "$TWCC_SOURCE/" trace || fail "$prefix needs the checkout"
    expect_reversible ./direct
}
PATH=${PATH#"$TWCC_BUILD/bin:"}
expect_standalone "$PWD/moved"

moved/bin/twcc ring.c tally.c 2>/dev/null
cc ring.tw.c tally.tw.c $(PKG_CONFIG_PATH=moved/lib/pkgconfig pkg-config --cflags --libs twcc) \
    -o configured
expect_reversible ./configured

cmake -G Ninja -B project -DCMAKE_PREFIX_PATH="$PWD/moved" >/dev/null
cmake --build project >/dev/null
expect_reversible project/ring
expect_reversible project/ring_from_library

groff -man -ww -Tascii -P-cbou moved/share/man/man1/twcc.1 >manual 2>complaints
[ ! -s complaints ] || fail "the man page: $(cat complaints)"
for option in $(moved/bin/twcc --help | grep -Eo -- ' --[a-z-]+|^  -[a-z-]+'); do
    expect_text manual "$option"
done

command -v dpkg-shlibdeps >/dev/null || skip "no dpkg-shlibdeps, so no .deb"
cpack --config "$TWCC_BUILD/CPackConfig.cmake" -B "$PWD/package" >/dev/null
dpkg-deb --field package/twcc_*.deb Depends >depends
for package in libclang libglib2.0 libcjson libc6-dev 'gcc \| clang'; do
    expect_text depends "$package"
done
dpkg-deb --extract package/twcc_*.deb unpacked
expect_standalone "$PWD/unpacked/usr"
