# What reverse code costs: by --explain, in the readable file, and in a run.
source "$(dirname "$0")/../common.sh"
cp "$here/costs.c" .

twcc --explain costs.c >report
while IFS=: read -r line comment; do
    if [[ $comment =~ ^/\*\ ([0-9]+)\ \*/$ ]]; then
        expect_text report "^costs.c:$((line + 1)): [a-z_]+: saves (at most )?${BASH_REMATCH[1]} bits? a call"
    elif [[ $comment =~ [\;\)\{]\ +/\*\ (.*)\ \*/$ ]]; then
        expect_text report "^ *$line  ${BASH_REMATCH[1]}"
    fi
done < <(grep -n '/\*.*\*/' costs.c)

twcc costs.c 2>/dev/null
sed -n '/^static void multiplexer__reverse(.*)$/,/^}/p' costs.tw.c >actual
diff - actual <<'END' || fail "the multiplexer's reverse is not the textbook's"
static void multiplexer__reverse(state *s)
{
    if (twc_tape_pop(1)) {
        s->delays[s->qlen]--;
        s->qlen--;
    } else {
        s->lost--;
    }
}
END
if grep -E '\b(multiplexer|constructive)__guarded' costs.tw.c; then
    fail "a function that writes only LP state got a guarded copy"
fi

twcc -O1 "$TWCC_SOURCE/samples/atm/atm.c" -o atm -lm
record_sequential ./atm --end=50
expect_exact_rollbacks ./atm --end=50 --chaos=1 --threads=1 --strategy=incremental
logged=$(jq '.saved_bytes / .processed' stats.json)
expect_exact_rollbacks ./atm --end=50 --chaos=1 --threads=1 --strategy=reverse
expect_stats ".saved_bytes / .processed <= $logged / 4 and .saved_bytes <= .processed"
