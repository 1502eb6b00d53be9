#!/bin/sh
# CPU time of a sweep over 20 values of epsilon, beside that of one audit.
# Usage: bench/sweep.sh [BUILD_DIRECTORY]
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
program=${1:-$root/build}/drlqr-verify
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

seconds() {
    /usr/bin/time -f '%U %S' -o "$scratch/time" "$program" "$@" --threads 1 --quiet >/dev/null
    awk '{ print $1 + $2 }' "$scratch/time"
}

compare() {
    audit=$(seconds audit "$root/$2" --epsilon 1)
    sweep=$(seconds sweep "$root/$2" --over epsilon=0.001:1:20:log --out "$scratch/sweep")
    awk -v name="$1" -v audit="$audit" -v sweep="$sweep" 'BEGIN {
        printf "%-24s audit %5.2f s  sweep %5.2f s  ratio %.2f (target 2): %s\n",
               name, audit, sweep, sweep / audit, sweep <= 2 * audit ? "met" : "missed"
    }'
}

compare "cart-pole" examples/cartpole.yaml
compare "5 states, 2 parameters" bench/instances/five-states.yaml
echo "The cart-pole's thresholds take $(seconds sweep "$root/examples/cartpole.yaml" --thresholds) s."
