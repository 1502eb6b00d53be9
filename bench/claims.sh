#!/bin/sh
# Time of the whole ledger, and of the longest search on a user's formula, beside the time that the
# program takes to start. Usage: bench/claims.sh [BUILD_DIRECTORY]
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
program=${1:-$root/build}/drlqr-verify
target=10
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

/usr/bin/time -f '%e' -o "$scratch/start" "$program" --help >/dev/null

measure() {
    name=$1
    shift
    /usr/bin/time -f '%e %U %S %M' -o "$scratch/time" "$program" claims --quiet "$@" >/dev/null
    awk -v name="$name" -v target="$target" -v start="$(cat "$scratch/start")" '{
        printf "%-28s %5.2f s (target %d)  CPU %5.2f s  %3.0f MB  start-up %.2f s: %s\n",
               name, $1, target, $2 + $3, $4 / 1024, start, $1 <= target ? "met" : "missed"
    }' "$scratch/time"
}

measure "ledger, with its files" --out "$scratch/ledger"
# Neither provable nor violated where it is defined, so the search runs to its end.
measure "a formula left undecided" --bound smoothness \
    --formula '99*(q_bar + theta_bar^2*J/w)*J^2/(q^2*w)*(1 + sqrt(K_norm - 1))'
