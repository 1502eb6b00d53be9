#!/bin/sh
# The kernel against JAX on one core, at 4, 8, 12 and 16 states. PYTHON names an interpreter that has
# JAX and PyYAML; by default one is installed from conda-forge.
# Usage: bench/jax.sh [BUILD_DIRECTORY]
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
program=${1:-$root/build}/drlqr-verify
python=${PYTHON:-$("$root/scripts/conda.sh" python)/bin/python}

for plant in qube-furuta helicopter-3dof quadrotor crazyflie-motors; do
    "$python" -B "$root/bench/kernel_jax.py" "$program" "$root/examples/plants/$plant.yaml"
done
