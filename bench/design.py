"""`design` and `certify --margin` on the real plants, beside NumPy's values in plants.json.

Usage: design.py PROGRAM [PLANT...]
"""

import json
import sys
from pathlib import Path
from typing import Any

from program import ROOT, Measured, ends, measure, verdict

PLANTS = ROOT / "examples" / "plants"
MOST_MEGABYTES = 1024
DESIGN_SECONDS, MARGIN_SECONDS = 120, 180
GAP_SHARE, MARGIN_RATIO, MARGIN_AIM = 0.01, 1.5, 1.05


def spent(run: Measured) -> str:
    return f"{run.seconds:.1f} s, {run.cpu_seconds:.1f} s of CPU, {run.megabytes:.0f} MB"


def measure_design(plant: Path, reference: dict[str, Any]) -> str:
    run = measure("design", plant)
    report = run.json
    optimum, gap = reference["J_star"], ends(report["gap"])[1]
    allowed = optimum - reference["J_lqr_mean"] + GAP_SHARE * optimum
    cost = ends(report["cost"])[1]
    return (
        f"design {spent(run)} "
        f"({verdict(run.seconds <= DESIGN_SECONDS and run.megabytes <= MOST_MEGABYTES)}), "
        f"cost at most {cost:.7g} (NumPy {optimum:.7g}), "
        f"gap at most {gap / optimum:.2%} of it "
        f"(target {allowed / optimum:.2%}: {verdict(gap <= allowed)})"
    )


def measure_margin(plant: Path, reference: dict[str, Any]) -> str:
    run = measure("certify", plant, "--margin")
    lower, upper = ends(run.json["margin"])
    found = f"margin {spent(run)}, in [{lower:g}, {upper:g}]"
    corner = reference["unstable_width"]
    if corner is None:
        return f"{found}; NumPy found no unstable corner, so there is no target"
    affordable = run.seconds <= MARGIN_SECONDS and run.megabytes <= MOST_MEGABYTES
    met = affordable and lower <= corner and upper <= MARGIN_RATIO * lower
    return (
        f"{found} (NumPy's corner fails at {corner:.5g}); ratio {MARGIN_RATIO} in "
        f"{MARGIN_SECONDS} s: {verdict(met)}; aim {MARGIN_AIM}: "
        f"{verdict(met and upper <= MARGIN_AIM * lower)}"
    )


def main() -> None:
    references = json.loads((ROOT / "bench" / "plants.json").read_text())
    for name in sys.argv[2:] or references:
        print(name)
        for describe in (measure_design, measure_margin):
            print(" ", describe(PLANTS / f"{name}.yaml", references[name]), flush=True)


if __name__ == "__main__":
    main()
