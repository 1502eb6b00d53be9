#!/bin/sh
# The certified method on two threads, `certify` beside `recheck`, and the prescription run by
# `train`. The baselines are Theorem 2 as printed, and the values that `audit` observes.
# Usage: bench/certify.sh [BUILD_DIRECTORY]
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
program=${1:-$root/build}/drlqr-verify
python=${PYTHON:-/usr/bin/python3}

PYTHONPATH=$root/bench "$python" -B - "$program" "$root/examples" <<'END'
import os, re, sys, tempfile
from program import run

examples = sys.argv[2]
DELTA, TRIALS, SECONDS, GRADIENTS = 0.05, 4, 120, 2e10


def measure(name, path, epsilon, scratch):
    goal = ["--epsilon", epsilon, "--delta", DELTA]
    answer, seconds = run("prescribe", path, "--method", "certified", *goal)
    answer = answer["prescriptions"]["certified"]
    if answer["guarantee"] != "proved":
        print(f"{name}: {answer['reason']}: missed")
        return
    audit, region = run("audit", path, *goal)[0], answer["region"]
    gradients = lambda values: float(values["N"]) * float(values["M"])
    certifying = run("certify", path, "--out", f"{scratch}/certificate")[1]
    rechecking = run("recheck", f"{scratch}/certificate")[1]
    trials = run("train", path, "--eta", answer["eta"], "--steps", answer["N"],
                 "--batch", answer["M"], "--trials", TRIALS)[0]["trials"]
    minimum = float(region["minimizer"]["cost"]["lower"])
    gap = max(trial["cost"] - minimum if trial["stable"] else float("inf") for trial in trials)
    print(f"{name}, epsilon {epsilon}: eta {answer['eta']}, N {answer['N']}, M {answer['M']}, "
          f"{answer['optimum']} optimum")
    for key, check in [("smoothness", "L_K"), ("curvature", None), ("sigma2", "sigma2"), ("G_bar", "G_bar")]:
        observed = f", observed {audit['checks'][check]['observed']:.3g}" if check else ""
        print(f"  {key:<11} [{float(region[key]['lower']):.3g}, {float(region[key]['upper']):.3g}]{observed}")
    for line, met in [
        (f"N*M {gradients(answer):.2g} (target {GRADIENTS:.0g}; as printed "
         f"{gradients(audit['prescriptions']['printed']):.2g})", gradients(answer) <= GRADIENTS),
        (f"worst gap of {TRIALS} runs {gap:.2g} (target {epsilon})", gap <= epsilon),
        (f"prescribe {seconds:.1f} s (target {SECONDS})", seconds <= SECONDS),
        (f"recheck {rechecking:.2f} s (certify {certifying:.2f} s)", rechecking <= certifying),
    ]:
        print(f"  {line}: " + ("met" if met else "missed"))


# The instance again, with K0 a share of the way from its optimum to the K0 that it has.
def moved_start(path, share, scratch):
    best = run("certify", path)[0]
    gain = [[round(b + share * (k - b), 4) for k, b in zip(*rows)]
            for rows in zip(best["K"], best["global"]["best_gain"])]
    moved = os.path.join(scratch, "moved.yaml")
    with open(path) as source, open(moved, "w") as copy:
        copy.write(re.sub(r"(?m)^K0:.*$", f"K0: {gain}", source.read()))
    return moved


with tempfile.TemporaryDirectory() as scratch:
    measure("cart-pole", f"{examples}/cartpole.yaml", 1, scratch)
    measure("pendulum", f"{examples}/pendulum.yaml", 1, scratch)
    measure("two masses", moved_start(f"{examples}/two-masses.yaml", 0.25, scratch), 0.1, scratch)
END
