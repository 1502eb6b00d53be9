#!/usr/bin/env bash
# run.sh [NAME...]: installs what is missing, builds, and runs the named benchmarks, or all of them.
# Each prints its measurements beside a peer or baseline, and whether each target is met.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/packages.sh build bench
scripts/build.sh build -DDRLQR_BENCH=ON
(($# > 0)) || set -- audit plants sweep wide claims repairs lemmas kernel jax validated preconditioned reproduce certify certified design global checker
for name in "$@"; do
    printf '\n== %s\n' "$name"
    if [[ -e bench/$name.py ]]; then
        "${PYTHON:-/usr/bin/python3}" -Bu "bench/$name.py" "$PWD/build/drlqr-verify"
    else
        "build/bench/bench_$name"
    fi
done
