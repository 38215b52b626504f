# The figures, verdicts and reports of twcc compare, on a stand-in whose statistics are known.
source "$(dirname "$0")/../common.sh"
cp "$here/stand_in.sh" model

# compare STRATEGIES ARGUMENT...: leaves ./table and ./stats.json, and the exit status in $status.
compare() {
    rm -f runs
    status=0
    STRATEGIES=$1 twcc compare --json=stats.json "${@:2}" >table 2>stderr || status=$?
}

compare "slow fast noisy" --csv table.csv --html=page.html --svg=rates.svg -- ./model
[ $status = 0 ] || fail "exit status $status: $(cat stderr)"
[ "$(head -n 9 runs | xargs)" = "sequential slow fast noisy slow fast noisy sequential fast" ] ||
    fail "not interleaved: $(xargs <runs)"
expect_text table '^slow +250 +- +0.50x +80.0% +2.00 us +50.0 ms +64.0 B +2.00 KiB$'
expect_text table '^fast +990 +1.0% +1.98x .* fastest$'
expect_text table '^noisy .* tie$'
[ "$(tail -n 1 table)" = "Use: --strategy=fast" ] || fail "ends with: $(tail -n 1 table)"
expect_stats '.outputs_agree and (.rows[1] | .rate == 250 and (.runs | length) == 5)'
expect_text table.csv '^strategy,value,status,rate,rate_lowest,rate_highest,speedup,'
expect_text table.csv '^slow,,ok,250,250,250,0.5,0.8,2000,50000000,64,2048,false,false,false,$'
xmllint --noout rates.svg
[ "$(grep -c '<svg' page.html)" = 2 ] || fail "the page lacks a chart"
! grep -Ei 'src=|href=|url\(|nan|inf\b' page.html || fail "the page fetches, or has a bad number"

compare "slow disturbed" -- ./model
expect_stats '.rows[2].fastest and all(.rows[]; .tie | not)'
compare brief --repeats=1 -- ./model
expect_text table 'Runs this short'
compare "fast auto" -- ./model
expect_stats '.advice[0].flags == "--strategy=auto" and .rows[1].fastest and .rows[2].tie'
compare "slow serial" --repeats=3 -- ./model
expect_stats '.advice[0].flags == "--mode=sequential" and .rows[2].serialised'
expect_text table 'model.c:7: shared'
compare "slow fast" --repeats=1 --strategies=fast -- ./model
expect_stats '[.rows[].strategy] == ["sequential", "fast"]'
expect_text table 'takes 3 repeats'

# Failures are rows, the rest still runs, and the model's text stays text.
compare "crashes fails wrong fast" --repeats=3 --html=page.html -- ./model '<b>&'
[ $status = 1 ] || fail "exit status $status after failed runs"
expect_stats '[.rows[].status] == ["ok", "crashed", "failed", "differs", "ok"]'
expect_stats '.outputs_agree == false and .advice[0].flags == "--strategy=fast"'
expect_text table '^crashes +crashed: Segmentation fault'
expect_text table '^fails +failed with exit status 3'
expect_text table 'first difference at line 2, column 1'
expect_text table 'sequential \| last line'
expect_text table 'wrong +\| <script>\\xff'
! grep -E '<script|<b>|<words' page.html || fail "the model's text became markup"
expect_text page.html 'last &lt;words&gt;'

compare hangs --repeats=1 --timeout=2 -- ./model
expect_text table '^hangs +timed out after 2 s'
! grep -qs '^State:.*sleeping' "/proc/$(cat sleeper.pid)/status" || fail "a process was left"

# A tuning flag gets one piece of advice, and a model parameter one for each value.
compare "slow fast" --repeats=3 --sweep=threads=1,2,16 --svg=sweep.svg -- ./model --threads 9
expect_stats '[.advice[].flags] == ["--strategy=fast --threads=16"]'
expect_stats '[.rows[] | select(.strategy == "slow") | .rate] == [250, 500, 4000]'
xmllint --noout sweep.svg
expect_text sweep.svg 'slow at --threads=2: 500'
compare slow --repeats=3 --sweep=scale=1,4 -- ./model
expect_stats '[.advice[] | .at + " " + .flags] ==
    ["--scale=1 --mode=sequential", "--scale=4 --strategy=slow"]'
compare slow --repeats=1 --sweep=n=2,4 -- ./model '--scale={n}'
expect_stats '[.rows[] | select(.strategy == "slow") | .rate] == [500, 1000]'

# The user's flags must not override those that compare sets.
compare "slow fast" --repeats=1 -- ./model --strategy=fast --mode=sequential
expect_stats '.outputs_agree and .rows[1].rate == 250'
expect_text stderr 'ignoring --strategy=fast'
compare "slow fast" --repeats=1 -- sh -c './model --strategy=fast'
expect_text table 'slow +failed: the command sets its own'

export STRATEGIES=fast
twcc compare --repeats=1 --json ./model 2>table | jq -e '.rows | length == 2' >/dev/null
expect_text table '^Use: '
rm runs
expect_failure "no model" twcc compare
expect_failure "cannot run './absent'" twcc compare -- ./absent
expect_failure "not a model built with twcc" twcc compare -- true
expect_failure "no option --thread" twcc compare --thread=2 -- ./model
expect_failure "unknown strategy 'quick'" twcc compare --strategies=quick -- ./model
expect_failure "expected a whole number" twcc compare --repeats=0 -- ./model
expect_failure "expected a flag and its values" twcc compare --sweep=threads -- ./model
expect_failure "cannot write 'nowhere/page.html'" twcc compare --html=nowhere/page.html -- ./model
expect_failure "would overwrite" twcc compare --json ./model -- ./model
[ ! -e runs ] || fail "ran the model before refusing"
