#!/bin/sh
# The paper's Figure 1 at full size on two threads: 7,000 controllers of 10,000 steps each,
# after the survey that chooses Sigma_w.
# Usage: bench/reproduce.sh [BUILD_DIRECTORY]
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
program=${1:-$root/build}/drlqr-verify
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

/usr/bin/time -f '%e %M' -o "$scratch/time" \
    "$program" reproduce --out "$scratch/figure" --threads 2 --quiet
echo
awk '{
    printf "reproduce: %.1f s (target 180), %.0f MB: %s\n", $1, $2 / 1024, $1 <= 180 ? "met" : "missed"
    printf "%.1f ms a controller, the survey included; the paper reports 40.5 s for one at M = 8, on an A100\n", $1 / 7
}' "$scratch/time"
