#!/bin/sh
# Audits of a 12-state, 4-input plant with all 192 entries uncertain, and of sets of 1,000 and
# 10,000 systems, beside SciPy sampling two of the quantities. Usage: bench/wide.sh [BUILD_DIRECTORY]
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
program=${1:-$root/build}/drlqr-verify
python=${PYTHON:-/usr/bin/python3}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
"$python" "$root/bench/wide_instances.py" .

for name in box set-1000 set-10000; do
    /usr/bin/time -f '%e %M' -o "$name.time" \
        "$program" audit "$name.json" --threads 2 --json --quiet >audit.json
    /usr/bin/time -f '%e' -o scipy.time "$python" "$root/bench/wide_instances.py" --sample "$name.json" >scipy.txt
    "$python" - "$name" <<'END'
import json, sys
audit = json.load(open("audit.json"))
seconds, kilobytes = map(float, open(sys.argv[1] + ".time").read().split())
print(f"{sys.argv[1]}: {seconds:.2f} s, {kilobytes / 1024:.0f} MB, K0 stabilizes:",
      audit["hypotheses"]["k0_stabilizes"]["verdict"])
for key in ("J0", "J_lqr_mean"):
    print("  %s in [%.12s, %.12s]" % (key, *audit["quantities"][key].values()))
print(f"  SciPy, unverified, {open('scipy.time').read().strip()} s:", open("scipy.txt").read().strip())
END
done

awk '{ printf "box: target 60 s and 500 MB: %s\n", $1 <= 60 && $2 <= 500 * 1024 ? "met" : "missed" }' box.time
paste set-1000.time set-10000.time |
    awk '{ printf "sets: ratio %.1f, target 12: %s\n", $3 / $1, $3 <= 12 * $1 ? "met" : "missed" }'
