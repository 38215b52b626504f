# aliasing.sh FIRST LAST: for each seed, a random model full of aliases is undone exactly by its
# reverse code. Every other one runs under sanitizers.
source "$(dirname "$0")/../common.sh"
source "$here/checks.sh"
cc "$here/random/aliasing.c" -o generate

for seed in $(seq "$1" "$2"); do
    ./generate "$seed" >"seed$seed.c"
    flags=(-O1)
    ((seed % 2)) || flags=("${sanitizers[@]}")
    twcc -w "${flags[@]}" -I"$here/features" "seed$seed.c" -o "seed$seed"
    record_sequential "./seed$seed"
    expect_sequential_output "./seed$seed" --mode=verify --strategy=reverse
    expect_exact_rollbacks "./seed$seed" --strategy=reverse --chaos="$seed" --threads=1
    twcc --explain -w -I"$here/features" "seed$seed.c" >>explained
    rm "seed$seed"
done

# The check would be empty if everything were logged.
inverted=$(grep -c '^ *[0-9]*  inverted' explained)
saved=$(grep -c '^ *[0-9]*  saved' explained)
logged=$(grep -c '^ *[0-9]*  logged' explained)
echo "$inverted inverted, $saved saved, $logged logged"
((inverted > 2 * logged && saved > 2 * logged)) || fail "too much was logged"
expect_text explained 'may alias'
