#!/bin/sh
# The validated method on two threads, then `train` with its values and another seed.
# Usage: bench/validated.sh [BUILD_DIRECTORY]
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
program=${1:-$root/build}/drlqr-verify
python=${PYTHON:-/usr/bin/python3}

PYTHONPATH=$root/bench "$python" -B - "$program" "$root/examples" <<'END'
import sys
from program import run

examples = sys.argv[2]
DELTA, TRIALS, SECONDS, GRADIENTS = 0.05, 200, 30, 1e6


for name, epsilon in [("cartpole", 1), ("pendulum", 1), ("two-masses", 0.01)]:
    path = f"{examples}/{name}.yaml"
    answer, seconds = run("prescribe", path, "--method", "validated",
                          "--epsilon", epsilon, "--delta", DELTA)
    answer = answer["prescriptions"]["validated"]
    if answer["guarantee"] != "statistical":
        print(f"{name}: {answer['reason']}: missed")
        continue
    trials = run("train", path, "--eta", answer["eta"], "--steps", answer["N"],
                 "--batch", answer["M"], "--trials", TRIALS, "--seed", 1)[0]["trials"]
    limit = answer["reference"]["cost"] + epsilon
    failed = sum(not trial["stable"] or trial["cost"] > limit for trial in trials)
    gradients = float(answer["N"]) * float(answer["M"])
    met = seconds <= SECONDS and gradients <= GRADIENTS and failed <= DELTA * TRIALS
    print(f"{name:<11} epsilon {epsilon:<5} {seconds:5.1f} s (target {SECONDS})  "
          f"N*M {gradients:.2g} (target {GRADIENTS:.0g})  "
          f"{failed} of {TRIALS} reseeded trials fail (target {DELTA * TRIALS:.0f}): "
          + ("met" if met else "missed"))
END
