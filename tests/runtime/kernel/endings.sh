# Ctrl-C, a full disk and a closed pipe.
source "$TWCC_SOURCE/tests/common.sh"
twcc -O2 "$here/models/lopsided.c" -o lopsided

for flags in --mode=sequential '--threads=2 --strategy=periodic' '--threads=2 --chaos=1'; do
    read -ra run <<<"./lopsided --slowness=3000 $flags"
    rm -f actual
    "${run[@]}" --stats=stats.json >actual 2>stderr &
    until [ -s actual ]; do sleep 0.02; done
    kill -INT $!
    kill -INT $! 2>/dev/null || true # as timeout does
    status=0
    wait $! || status=$?
    [ $status = 130 ] || fail "$flags: exit status $status after Ctrl-C"
    expect_text stderr 'interrupted at time'
    expect_stats '.ended == "interrupted" and .committed > 0'
    record_sequential ./lopsided --slowness=3000 --end="$(jq '.end_time + 1e-7' stats.json)"
    cmp -s expected actual || fail "$flags: the output does not end at the committed time"

    # The model never ends by itself, so these also show that the error stops it.
    expect_failure 'cannot write.*No space left' bash -c '"$@" >/dev/full' - "${run[@]}"
    expect_failure 'cannot write.*No space left' bash -c '"$@" --end=300 >/dev/full' - "${run[@]}"
    expect_failure 'cannot write.*Broken pipe' bash -o pipefail -c '"$@" | head -1' - "${run[@]}"
    expect_failure "cannot write '/dev/full'" "${run[@]}" --end=10 --stats=/dev/full
done
