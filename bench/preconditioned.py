"""Holds `prescribe --method validated --precondition` against NumPy.

Usage: preconditioned.py PROGRAM [PLANT...]. The loop that the report prints is run as it stands,
on gradients that share no code with the program, and judged on Sobol points.
"""

import json
import re
import sys
from pathlib import Path
from typing import Any

import numpy as np
from scipy.stats import binom, qmc

from plant_model import Array, Plant
from program import ROOT, measure_process, verdict

DELTA, SECONDS = 0.05, 60
CARTPOLE = {"epsilon": 1, "sampling_limit": 1270}
SOBOL_BITS, CHUNK = 13, 512
LOOP_WORK = 4e7  # gradients times nx^2, over all of a plant's trials


def hold(continuous: Array, dt: float) -> Array:
    """[Ad Bd] by a Taylor series and squaring."""
    count, nx, order = continuous.shape
    halvings = max(0, int(np.ceil(np.log2(4 * dt * np.abs(continuous).sum(axis=2).max()))))
    square = np.zeros((count, order, order))
    square[:, :nx] = continuous * dt / 2**halvings
    exponential = np.eye(order) + square / 10
    for term in range(9, 0, -1):
        exponential = np.eye(order) + square @ exponential / term
    return np.linalg.matrix_power(exponential, 2**halvings)[:, :nx]


def solve(plant: Plant, systems: Array, gain: Array) -> tuple[float, Array]:
    """The sums of the cost and of its gradient; both are NaN if a system is unstable."""
    a, b = systems[:, :, : plant.nx], systems[:, :, plant.nx :]
    power = loop = a - b @ gain
    value, covariance = plant.q + gain.T @ plant.r @ gain, np.eye(plant.nx)
    for _ in range(40):
        adjoint = power.transpose(0, 2, 1).copy()
        value = value + adjoint @ value @ power
        covariance = covariance + power @ covariance @ adjoint
        power = power @ power
        if np.abs(power).max() < 1e-9:
            residual = plant.r @ gain - b.transpose(0, 2, 1) @ value @ loop
            return np.trace(value, axis1=1, axis2=2).sum(), 2 * (residual @ covariance).sum(axis=0)
    return np.nan, np.nan * gain


def systems_at(plant: Plant, positions: Array) -> list[Array]:
    chunks = np.array_split(positions, -(-len(positions) // CHUNK))
    return [hold(plant.continuous(chunk), plant.dt) for chunk in chunks]


def means(plant: Plant, systems: list[Array], gain: Array) -> tuple[float, Array]:
    costs, gradients = zip(*(solve(plant, chunk, gain) for chunk in systems), strict=True)
    count = sum(map(len, systems))
    return sum(costs) / count, sum(gradients) / count


def run_loop(plant: Plant, loop: str, random: np.random.Generator) -> dict[str, Any]:
    def mean_gradient(gain: Array, batch: int) -> Array:
        return means(plant, systems_at(plant, random.random((batch, len(plant.lower)))), gain)[1]

    names: dict[str, Any] = {"np": np, "mean_gradient": mean_gradient}
    exec(loop, names)
    return names


def final_gaps(plant: Plant, loop: str, trials: int) -> Array:
    random = np.random.default_rng(0)
    judges = systems_at(plant, qmc.Sobol(len(plant.lower), seed=0).random_base2(SOBOL_BITS))
    runs = [run_loop(plant, loop, random) for _ in range(trials)]
    best, left, right = (runs[0][name] for name in ("K", "left", "right"))
    for _ in range(6):
        least, gradient = means(plant, judges, best)
        best = best - 0.85 * left @ gradient @ right
    return np.array([means(plant, judges, run["K"])[0] - least for run in runs])


def measure(name: str, path: Path, reference: dict[str, Any]) -> str:
    epsilon, most = reference["epsilon"], 4 * reference["sampling_limit"] + 200
    options = f"--method validated --precondition --epsilon {epsilon} --delta {DELTA} --threads 2"
    run = measure_process(sys.argv[1], "prescribe", path, "--quiet", *options.split())
    report, seconds = run.printed, run.seconds
    loop = re.search(r"^left = .*range\((\d+)\).*\(K, (\d+)\) @ right$", report, re.M | re.S)
    if not loop:
        return f"{name:<17} no answer: missed"
    plant, steps, batch = Plant(str(path)), int(loop[1]), int(loop[2])
    work = (steps * batch + 2**SOBOL_BITS) * plant.nx**2
    trials = int(np.clip(LOOP_WORK / work, 10, 100))
    gaps = final_gaps(plant, loop[0], trials) / epsilon
    failed = int(np.sum(~(gaps <= 1)))
    met = seconds <= SECONDS and steps * batch <= most and failed <= binom.isf(0.05, trials, DELTA)
    return (
        f"{name:<17} {seconds:4.1f} s (target {SECONDS}; CPU {run.cpu_seconds:.1f} s)  "
        f"N*M = {steps} * {batch} (target {most})  "
        f"{failed} of {trials} NumPy trials fail, median gap {np.median(gaps):.2f} epsilon: "
        + verdict(met)
    )


def main() -> None:
    references = json.loads((ROOT / "bench/plants.json").read_text())
    for name in sys.argv[2:] or ["cartpole", *references]:
        folder = ROOT / ("examples/plants" if name in references else "examples")
        print(measure(name, folder / f"{name}.yaml", references.get(name, CARTPOLE)), flush=True)


if __name__ == "__main__":
    main()
