#!/bin/sh
# drlqr-check beside the `certify` that made each certificate, and then the checker's size.
# Usage: bench/checker.sh [BUILD_DIRECTORY]
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
build=${1:-$root/build}
python=${PYTHON:-/usr/bin/python3}
certificates=$build/certificates

"$python" -B "$root/bench/certificates.py" "$build" "$certificates" \
    "$root"/examples/*.yaml "$root"/examples/plants/*.yaml
cmake -S "$root" -B "$build/coverage" -DCMAKE_BUILD_TYPE=None -DCMAKE_C_FLAGS="-Og --coverage" >/dev/null
cmake --build "$build/coverage" --target drlqr-check --parallel 2 >/dev/null
"$python" -B "$root/bench/checker_size.py" "$build/coverage" \
    "$certificates/set.json" "$certificates/cartpole.json" "$certificates/quadrotor.json"
