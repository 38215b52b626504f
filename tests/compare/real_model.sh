# twcc compare and a real model must understand each other.
source "$(dirname "$0")/../driver/ring.sh"
twcc ring.c tally.c -o ring

twcc compare --repeats=1 --json=stats.json -- ./ring --chaos=1 --threads=2 >table
expect_stats "(.rows | length) == 1 + $(./ring --list-strategies | wc -l)"
expect_stats '.outputs_agree and all(.rows[]; .rate > 0)'
expect_stats 'all(.rows[1:][]; .efficiency < 1 and .runs[0].rollbacks > 0 and .peak_memory > 0)'

twcc compare --repeats=1 --strategies=copy --sweep=cancel=aggressive,lazy,vector \
    --json=stats.json -- ./ring --chaos=1 --threads=2 >table
expect_stats '[.rows[] | select(.strategy == "copy") | .runs[0].cancel] ==
    ["aggressive", "lazy", "vector"] and (.advice | length) == 1'

twcc compare --repeats=1 --strategies=copy --sweep=stations=4,16 --json=stats.json -- ./ring >table
expect_stats '.rows[1].runs[0].committed < .rows[3].runs[0].committed and (.advice | length) == 2'

# A cap below the model's need fails that point alone.
! twcc compare --repeats=1 --strategies=copy --sweep=memory=1,64M --json=stats.json -- ./ring >table ||
    fail "a run fitted in one byte"
expect_stats '.rows[1].status != "ok" and .rows[3].status == "ok"'
