"""A whole audit of each real plant, beside Monte Carlo in SciPy and the values in plants.json.

Usage: plants.py PROGRAM [PLANT...]
"""

import json
import statistics
import sys
import time
from typing import Any

import numpy as np
from scipy import linalg

from plant_model import Plant
from program import ROOT, ends, measure, verdict

PLANTS = ROOT / "examples" / "plants"
SECONDS, AIMED_SECONDS, MEGABYTES = 60, 10, 1024
MEAN_WIDTH, MEDIAN_WIDTH, AIMED_WIDTH, SUPREMUM_WIDTH = 1e-2, 1e-3, 1e-4, 0.25
SUPREMA = ("J0_max", "J_lqr_max", "theta_bar", "B_bar", "diam")
DRAWS, NORMAL_99 = 2000, 2.576


def width(enclosure: dict[str, str]) -> float:
    lower, upper = ends(enclosure)
    return (upper - lower) / lower if lower > 0 else float("inf")


def drawn_cost(plant: Plant, continuous: Any) -> float:
    nx, gain = plant.nx, plant.start
    step = linalg.expm(np.pad(continuous * plant.dt, ((0, plant.nu), (0, 0))))
    loop = step[:nx, :nx] - step[:nx, nx:] @ gain
    return float(linalg.solve_discrete_lyapunov(loop.T, plant.q + gain.T @ plant.r @ gain).trace())


def monte_carlo(plant: Plant, wanted: float) -> str:
    """Times some draws, and scales to as many as give a 99% interval of the wanted width."""
    began = time.monotonic()
    positions = np.random.default_rng(0).random((DRAWS, len(plant.lower)))
    costs = np.array([drawn_cost(plant, theta) for theta in plant.continuous(positions)])
    seconds = time.monotonic() - began
    reached = 2 * NORMAL_99 * costs.std(ddof=1) / np.sqrt(DRAWS) / costs.mean()
    factor = (reached / wanted) ** 2
    return (
        f"SciPy: J0 about {costs.mean():.6g}, {reached:.1e} wide, in {seconds:.2f} s; "
        f"our width needs {DRAWS * factor:.1e} draws and {seconds * factor:.2g} s"
    )


def faults(report: dict[str, Any], reference: dict[str, Any]) -> list[str]:
    quantities, hypotheses = report["quantities"], report["hypotheses"]
    found = [f"{name} is wide" for name in SUPREMA if width(quantities[name]) > SUPREMUM_WIDTH]
    for name in ("J0", "J_lqr_mean"):
        lower, upper = ends(quantities[name])
        if not lower - reference["error"] <= reference[name] <= upper + reference["error"]:
            found.append(f"{name} misses the reference")
        if width(quantities[name]) > MEAN_WIDTH:
            found.append(f"{name} is wide")
    if ends(quantities["J0_max"])[1] < reference["J0_max_seen"]:
        found.append("J0_max is below a corner's cost")
    if hypotheses["k0_stabilizes"]["verdict"] != "proved":
        found.append("stability is not proved")
    # With a singular cost matrix the theorem sets no limit on the gradient.
    has_limit = hypotheses["cost_dominates_identity"]["verdict"] == "proved"
    if has_limit and hypotheses["k0_gradient"]["verdict"] == "undecided":
        found.append("k0_gradient is undecided")
    if not ends(quantities["grad_norm"])[0] > 0:
        found.append("the gradient may be 0")
    return found


def audit(name: str, reference: dict[str, Any]) -> float:
    """Returns the width of J0."""
    path = PLANTS / f"{name}.yaml"
    run = measure("audit", path)
    quantities = run.json["quantities"]
    found = faults(run.json, reference)
    met = run.seconds <= SECONDS and run.megabytes <= MEGABYTES and not found
    print(
        f"{name}: {run.seconds:.1f} s (CPU {run.cpu_seconds:.1f} s), {run.megabytes:.0f} MB, "
        f"{', '.join(found) or 'accurate'}: {verdict(met)}; "
        f"aim {AIMED_SECONDS} s: {verdict(run.seconds <= AIMED_SECONDS)}"
    )
    names = ("J0", "J_lqr_mean", *SUPREMA, "grad_norm")
    print("  widths:", ", ".join(f"{each} {width(quantities[each]):.1e}" for each in names))
    print(" ", monte_carlo(Plant(str(path)), width(quantities["J0"])), flush=True)
    return width(quantities["J0"])


def main() -> None:
    references = json.loads((ROOT / "bench" / "plants.json").read_text())
    median = statistics.median(audit(name, references[name]) for name in sys.argv[2:] or references)
    print(
        f"Median width of J0 {median:.1e}; target {MEDIAN_WIDTH}: {verdict(median <= MEDIAN_WIDTH)}"
        f"; aim {AIMED_WIDTH}: {verdict(median <= AIMED_WIDTH)}"
    )


if __name__ == "__main__":
    main()
