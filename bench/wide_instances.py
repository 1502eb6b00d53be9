"""Writes the instances of wide.py into a directory, or samples one of them with SciPy.

Usage: wide_instances.py DIRECTORY  |  wide_instances.py --sample FILE
"""

import json
import sys

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import expm, solve_discrete_are, solve_discrete_lyapunov

Array = NDArray[np.float64]
System = dict[str, list[list[float]]]

BOX_RADIUS = 0.002
BOX_SAMPLES = 4000


def chain(masses: Array, springs: Array, driven: list[int]) -> System:
    """Masses joined by damped springs, sampled every 0.1 s; the driven ones have a motor."""
    n = len(masses)
    stiffness = np.diag(springs[:-1] + springs[1:])
    stiffness -= np.diag(springs[1:-1], 1) + np.diag(springs[1:-1], -1)
    generator = np.zeros((2 * n + len(driven),) * 2)
    generator[:n, n : 2 * n] = np.eye(n)
    forces = np.hstack([-stiffness, -0.2 * stiffness, np.eye(n)[:, driven]])
    generator[n : 2 * n] = forces / masses[:, None]
    theta = expm(0.1 * generator)[: 2 * n].round(8)
    return {"A": theta[:, : 2 * n].tolist(), "B": theta[:, 2 * n :].tolist()}


def write(path: str, nominal: System, **keys: object) -> None:
    a, b = np.array(nominal["A"]), np.array(nominal["B"])
    value = solve_discrete_are(a, b, np.eye(len(a)), 0.5 * np.eye(b.shape[1]))
    gain = np.linalg.solve(0.5 * np.eye(b.shape[1]) + b.T @ value @ b, b.T @ value @ a)
    with open(path, "w") as file:
        json.dump({"time": "discrete", "Q": 1, "R": 1, "K0": gain.round(4).tolist(), **keys}, file)


def write_all(directory: str) -> None:
    plant = chain(np.ones(6), np.ones(7), [0, 2, 3, 5])
    write(f"{directory}/box.json", plant, box=BOX_RADIUS, **plant)
    random = np.random.default_rng(0)
    for count in (1000, 10000):
        systems = [
            chain(random.uniform(0.8, 1.2, 2), random.uniform(0.5, 2, 3), [0, 1])
            for _ in range(count)
        ]
        write(f"{directory}/set-{count}.json", systems[0], systems=systems)


def sample(path: str) -> None:
    """The baseline: J0 and the mean optimal cost, unverified."""
    with open(path) as file:
        instance = json.load(file)
    random, gain = np.random.default_rng(1), np.array(instance["K0"])
    systems = instance.get("systems") or [
        {
            key: instance[key] + random.uniform(-BOX_RADIUS, BOX_RADIUS, np.shape(instance[key]))
            for key in "AB"
        }
        for _ in range(BOX_SAMPLES)
    ]
    costs = []
    for system in systems:
        a, b = np.array(system["A"]), np.array(system["B"])
        identity = np.eye(len(a))
        costs.append(
            [
                np.trace(solve_discrete_lyapunov((a - b @ gain).T, identity + gain.T @ gain)),
                np.trace(solve_discrete_are(a, b, identity, np.eye(len(gain)))),
            ]
        )
    start, least = np.mean(costs, axis=0)
    print(f"J0 {start:.6f}, J_lqr_mean {least:.6f}")


if sys.argv[1] == "--sample":
    sample(sys.argv[2])
else:
    write_all(sys.argv[1])
