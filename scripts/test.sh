#!/usr/bin/env bash
# Installs what is missing, builds and runs the tests. Arguments go to ctest, as in -R enclose.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/packages.sh build python test
scripts/build.sh build -DDRLQR_TESTS=ON
# Tests share the cores, so an idle thread should sleep.
export OMP_WAIT_POLICY=passive
ctest --test-dir build --parallel "$(getconf _NPROCESSORS_ONLN)" --output-on-failure --no-tests=error "$@"
