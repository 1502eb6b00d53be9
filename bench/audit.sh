#!/bin/sh
# Time and peak memory of a whole audit on two threads, beside an unverified SciPy script for the
# same quantities. Usage: bench/audit.sh [BUILD_DIRECTORY]
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
program=${1:-$root/build}/drlqr-verify
python=${PYTHON:-/usr/bin/python3}
memory_target=200
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Prints "accurate" when each enclosure has its promised width and agrees with SciPy's value.
accuracy() {
    "$python" - "$scratch/audit.json" "$scratch/scipy.txt" <<'END'
import json, sys
found, faults = json.load(open(sys.argv[1]))["quantities"], []
for name, value in (line.split() for line in open(sys.argv[2])):
    lower, upper = float(found[name]["lower"]), float(found[name]["upper"])
    width = 1e-9 if name == "J0" else 1e-4
    if name != "J_star" and not upper - lower <= width * lower:
        faults.append(name + " is wide")
    if not lower * (1 - width) <= float(value) <= upper * (1 + width):
        faults.append(name + " differs")
print(", ".join(faults) or "accurate")
END
}

measure() {
    /usr/bin/time -f '%e %M' -o "$scratch/audit.time" \
        "$program" audit "$root/$2" --threads 2 --json --quiet >"$scratch/audit.json"
    /usr/bin/time -f '%e' -o "$scratch/scipy.time" \
        "$python" "$root/bench/audit_scipy.py" "$root/$2" >"$scratch/scipy.txt"
    awk -v name="$1" -v target="$3" -v memory="$memory_target" -v accuracy="$(accuracy)" \
        -v peer="$(cat "$scratch/scipy.time")" '{
        met = $1 <= target && $2 / 1024 <= memory && accuracy == "accurate"
        printf "%-32s %6.2f s (target %2d) %4.0f MB (target %d)  SciPy %6.2f s  %s: %s\n",
               name, $1, target, $2 / 1024, memory, peer, accuracy, met ? "met" : "missed"
    }' "$scratch/audit.time"
}

measure "cart-pole" examples/cartpole.yaml 2
measure "5 states, 2 parameters" bench/instances/five-states.yaml 30
measure "9 states, 3 inputs, 1 parameter" bench/instances/nine-states.yaml 30
measure "4 states, 3 parameters" bench/instances/three-parameters.yaml 60
