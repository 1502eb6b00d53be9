"""The plain certified method, `certify` beside `recheck`, and the prescription run by `train`.

The baselines are Theorem 2 as printed, and the values that `audit` observes.
Usage: certify.py PROGRAM
"""

import math
import re
import tempfile
from pathlib import Path
from typing import Any

from program import ROOT, ends, gradients, run, verdict

EXAMPLES = ROOT / "examples"
DELTA, TRIALS, SECONDS, GRADIENTS = 0.05, 4, 120, 2e10
CHECK_OF = {"smoothness": "L_K", "curvature": None, "sigma2": "sigma2", "G_bar": "G_bar"}


def worst_gap(path: Path, answer: dict[str, Any]) -> float:
    values = ["--eta", answer["eta"], "--steps", answer["N"], "--batch", answer["M"]]
    trials = run("train", path, *values, "--trials", TRIALS)[0]["trials"]
    minimum = float(answer["minimum"]["lower"])
    return max(trial["cost"] - minimum if trial["stable"] else math.inf for trial in trials)


def print_constants(region: dict[str, Any], checks: dict[str, Any]) -> None:
    for key, check in CHECK_OF.items():
        lower, upper = ends(region[key])
        observed = f", observed {checks[check]['observed']:.3g}" if check else ""
        print(f"  {key:<11} [{lower:.3g}, {upper:.3g}]{observed}")


def compare(name: str, path: Path, epsilon: float, scratch: Path) -> None:
    goal = ["--epsilon", epsilon, "--delta", DELTA]
    report, seconds = run("prescribe", path, "--method", "certified", *goal)
    answer = report["prescriptions"]["certified"]
    if answer["guarantee"] != "proved":
        print(f"{name}: {answer['reason']}: missed")
        return
    audit = run("audit", path, *goal)[0]
    certifying = run("certify", path, "--out", scratch / "certificate")[1]
    rechecking = run("recheck", scratch / "certificate")[1]
    gap, ours = worst_gap(path, answer), gradients(answer)
    printed = gradients(audit["prescriptions"]["printed"])
    print(
        f"{name}, epsilon {epsilon}: eta {answer['eta']}, N {answer['N']}, M {answer['M']}, "
        f"{answer['optimum']} optimum"
    )
    print_constants(answer["region"], audit["checks"])
    for line, met in [
        (f"N*M {ours:.2g} (target {GRADIENTS:.0g}; as printed {printed:.2g})", ours <= GRADIENTS),
        (f"worst gap of {TRIALS} runs {gap:.2g} (target {epsilon})", gap <= epsilon),
        (f"prescribe {seconds:.1f} s (target {SECONDS})", seconds <= SECONDS),
        (f"recheck {rechecking:.2f} s (certify {certifying:.2f} s)", rechecking <= certifying),
    ]:
        print(f"  {line}: {verdict(met)}")


def moved_start(path: Path, share: float, scratch: Path) -> Path:
    """The instance again, with K0 a share of the way from its optimum to the K0 that it has."""
    report = run("certify", path)[0]
    gain = [
        [round(best + share * (start - best), 4) for start, best in zip(*rows, strict=True)]
        for rows in zip(report["K"], report["global"]["best_gain"], strict=True)
    ]
    moved = scratch / "moved.yaml"
    moved.write_text(re.sub(r"(?m)^K0:.*$", f"K0: {gain}", path.read_text()))
    return moved


with tempfile.TemporaryDirectory() as directory:
    folder = Path(directory)
    compare("cart-pole", EXAMPLES / "cartpole.yaml", 1, folder)
    compare("pendulum", EXAMPLES / "pendulum.yaml", 1, folder)
    compare("two masses", moved_start(EXAMPLES / "two-masses.yaml", 0.25, folder), 0.1, folder)
