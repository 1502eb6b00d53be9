#!/bin/sh
# `certify --global` on two threads: its three targets with `recheck`, then how the work grows with
# the number of gains. The baseline is the bracket from the mean LQR cost, which `audit` proves.
# Usage: bench/global.sh [BUILD_DIRECTORY [SECONDS_FOR_EACH_SIZE]]
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
program=${1:-$root/build}/drlqr-verify
size_limit=${2:-30}
python=${PYTHON:-/usr/bin/python3}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Writes a chain of $1 integrators, of which $2 evenly spaced ones have an input of uncertain gain.
chain() {
    "$python" - "$1" "$2" >"$scratch/chain.yaml" <<'END'
import sys
nx, nu = map(int, sys.argv[1:])
print("time: discrete\nQ: 1\nR: 1\nparameters: {b: {uniform: [0.7, 1.3]}}")
print("A:", [[{0: 1, 1: 0.3}.get(j - i, 0) for j in range(nx)] for i in range(nx)])
print("B:", [["b/2" if i + 1 == (j + 1) * nx // nu else 0 for j in range(nu)] for i in range(nx)])
END
}

# NAME FILE SECONDS [WIDTH]. Without a width it asks for the default one, and has no target.
measure() {
    "$program" audit "$2" --threads 2 --json --quiet >"$scratch/audit.json"
    /usr/bin/time -f '%e %U %M' -o "$scratch/certify.time" \
        "$program" certify "$2" --global ${4:+--epsilon "$4"} --time-limit "$3" --threads 2 \
        --json --quiet --out "$scratch/certificate" >"$scratch/certify.json"
    /usr/bin/time -f '%e' -o "$scratch/recheck.time" \
        "$program" recheck "$scratch/certificate" --threads 2 --quiet >/dev/null
    "$python" - "$scratch" "$1" "$3" "${4:-}" <<'END'
import json, os, sys
scratch, name, limit, target = sys.argv[1:]
os.chdir(scratch)
width = lambda bracket: float(bracket["upper"]) - float(bracket["lower"])
found = json.load(open("certify.json"))
baseline = width(json.load(open("audit.json"))["quantities"]["J_star"])
wall, cpu, memory = map(float, open("certify.time").read().split())
if target:
    met = width(found["J_star"]) <= float(target) and wall <= float(limit)
    verdict = f"{target} in {limit} s: " + ("met" if met else "missed")
else:
    verdict = "narrow" if found["global"]["narrow"] else f"still wide after {limit} s"
print(f"{name:<18}{baseline:9.3g}{width(found['J_star']):10.2g}{found['global']['boxes']:9d}"
      f"{wall:8.1f}{cpu:8.1f}{memory / 1024:6.0f}{os.path.getsize('certificate') / 1e3:9.0f}"
      f"{float(open('recheck.time').read()):10.1f}  {verdict}")
END
}

echo "                   baseline     width    boxes  wall s   CPU s    MB  cert kB recheck s"
measure "two minima" "$root/examples/two-minima.yaml" 60 0.01
measure "pendulum" "$root/examples/pendulum.yaml" 60 1
measure "cart-pole" "$root/examples/cartpole.yaml" 600 1
for size in 1x1 2x1 3x1 4x1 2x2 5x1 3x2 6x1 4x2 6x2; do
    chain "${size%x*}" "${size#*x}"
    measure "n_x, n_u = ${size%x*}, ${size#*x}" "$scratch/chain.yaml" "$size_limit"
done
