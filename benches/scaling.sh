#!/bin/sh
# Prints the CPU time and peak memory of the command line on jobs of two sizes, ten times apart.
# usage: benches/scaling.sh [PROGRAM]    Needs GNU time.
set -eu
program=${1:-target/release/eqsat}
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

# repeat COUNT TEXT: the text COUNT times, with each @ replaced by its number.
repeat() {
    awk -v count="$1" -v text="$2" 'BEGIN {
        parts = split(text, part, "@")
        for (n = 1; n <= count; n++) for (p = 1; p <= parts; p++) printf "%s%s", part[p], (p < parts ? n : "")
    }'
}

# measure LABEL ARGUMENT...: a row of the table, for a command that reads $work/input.
measure() {
    label=$1
    shift
    env time -o "$work/usage" -f '%U %S %M' "$program" "$@" --file "$work/input" >/dev/null
    awk -v label="$label" '{ printf "%-36s %7.2f s %6.0f MiB\n", label, $1 + $2, $3 / 1024 }' "$work/usage"
}

echo 'commute: (+ ?a ?b) => (+ ?b ?a)' >"$work/commute.rules"
for count in 5000 50000; do
    repeat "$count" '(+ (* x@ 1) (- @ 0))\n' >"$work/input"
    measure "simplify, $count expressions" simplify
    measure "run, $count expressions" run --rules "$work/commute.rules" --node-limit 0
done
for count in 500 5000; do
    repeat "$count" 'rule@: (f@ ?x) => (g@ ?x ?x)\n' >"$work/many.rules"
    repeat "$count" '(f@ a@)\n' >"$work/input"
    measure "run, $count rules" run --rules "$work/many.rules"
done
for count in 10000 100000; do
    echo "(f$(repeat "$count" ' (* a@ 1)'))" >"$work/input"
    measure "simplify, $count children" simplify
    measure "run, $count children" run --rules "$work/commute.rules" --node-limit 0
done
