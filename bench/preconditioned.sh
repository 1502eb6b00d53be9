#!/bin/sh
# The validated method with a preconditioner on the real plants, and its printed loop in NumPy.
# Usage: bench/preconditioned.sh [BUILD_DIRECTORY [PLANT...]]
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
program=${1:-$root/build}/drlqr-verify
[ $# -eq 0 ] || shift
OPENBLAS_NUM_THREADS=1 "${PYTHON:-/usr/bin/python3}" -B "$root/bench/validated_numpy.py" "$program" "$@"
