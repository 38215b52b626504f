#!/usr/bin/env bash
# Answers as a built model does, with statistics that are fixed, so that the tests know every
# figure. The strategies in $STRATEGIES behave as their names say. Each run is noted in ./runs.
eval "set -- $TWC_OPTIONS \"\$@\""
strategy=sequential scale=1
for flag; do
    case $flag in
    --list-strategies) printf 'a banner\n' && printf 'strategy: %s\n' $STRATEGIES && exit ;;
    --help) printf 'Model parameters:\n  --scale=N\nRuntime flags:\n  --threads=N\n' && exit ;;
    --mode=*) mode=${flag#*=} ;;
    --strategy=*) strategy=${flag#*=} ;;
    --stats=*) stats=${flag#*=} ;;
    [0-9]*) scale=$flag ;;
    --scale=* | --threads=*) scale=${flag#*=} ;;
    esac
done
echo "$strategy" >>runs
turn=$(grep -cx -- "$strategy" runs)

echo "first line"
seconds=4 serialised=false
case $strategy in
sequential) seconds=2 scale=1 ;;
fast) seconds=1.0$((turn % 3)) ;;
noisy) seconds=$((turn % 2 ? 3 : 9))e-$((turn % 2 ? 0 : 1)) ;;
disturbed) seconds=$((turn == 2 ? 9 : 1)) ;;
brief) seconds=0.001 ;;
auto) seconds=1.02 ;;
crashes) echo "last <words>" >&2 && kill -SEGV $$ ;;
fails) exit 3 ;;
hangs) sleep 60 & echo $! >sleeper.pid && wait ;;
wrong) printf '<script>\xff\n' ;;
serial) serialised=true && echo "model.c:7: shared" >&2 ;;
esac
echo "last line"
cat >"$stats" <<JSON
{"mode": "$mode", "strategy": "$strategy", "committed": $((1000 * scale)), "seconds": $seconds,
 "processed": $((1250 * scale)), "rollbacks": 10, "saved_bytes": 80000, "peak_memory": 2048,
 "event_seconds": 1, "save_seconds": 0.0025, "recovery_seconds": 0.5, "serialised": $serialised}
JSON
