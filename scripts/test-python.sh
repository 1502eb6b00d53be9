#!/usr/bin/env bash
# test-python.sh PYTHON BUILD [PYTEST OPTION...]: tests the package with the library in BUILD. The
# tests that need JAX, python-control, OpenBLAS or Octave are skipped where those are missing.
set -euo pipefail
python=$1
build=$(cd "$2" && pwd)
shift 2
cd "$(dirname "$0")/.."

export PYTHONPATH=$PWD/python PATH=$build:$PATH DRLQR_LIBRARY=$build/libdrlqr.so
exec "$python" -m pytest --quiet -rs "$@"
