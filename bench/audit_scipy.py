"""The audit's quantities by quadrature and grids in SciPy: a baseline that proves nothing.

Usage: audit_scipy.py INSTANCE. It reads the benchmark's own files: uniform parameters, continuous
time with a zero-order hold, scalar Q and R.
"""

import itertools
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
import yaml
from numpy.typing import NDArray
from scipy import linalg, optimize, spatial

Array = NDArray[np.float64]
Spec = dict[str, Any]  # an instance file
Names = dict[str, complex]

NODES = {1: 40, 2: 14, 3: 9}  # on each axis, by the number of parameters
COMPLEX_STEP = 1e-30


def evaluate(expression: object, names: Names) -> Any:
    return eval(str(expression).replace("^", "**"), vars(np), names)


def linearize(spec: Spec, names: Names) -> Array:
    variables = spec["states"] + spec["inputs"]
    columns = []
    for moved in variables:
        scope = names | {name: COMPLEX_STEP * 1j * (name == moved) for name in variables}
        for name, definition in spec["definitions"].items():
            scope[name] = evaluate(definition, scope)
        columns.append([evaluate(spec["dynamics"][state], scope) for state in spec["states"]])
    return np.imag(columns).T / COMPLEX_STEP


def system(spec: Spec, position: Sequence[float]) -> Array:
    names = dict(spec.get("constants", {}))
    for (name, law), t in zip(spec["parameters"].items(), position, strict=True):
        lower, upper = law["uniform"]
        names[name] = lower + t * (upper - lower)
    if "dynamics" in spec:
        rows = linearize(spec, names)
    else:
        pairs = zip(spec["A"], spec["B"], strict=True)
        rows = np.array([[evaluate(x, names) for x in a + b] for a, b in pairs])
    nx, order = rows.shape
    generator = np.vstack([rows, np.zeros((order - nx, order))])
    return np.asarray(linalg.expm(spec["dt"] * generator)[:nx])


def cost_and_gradient(spec: Spec, theta: Array, gain: Array) -> tuple[float, Array]:
    nx = len(theta)
    b = theta[:, nx:]
    loop = theta[:, :nx] - b @ gain
    stage = spec["Q"] * np.eye(nx) + spec["R"] * gain.T @ gain
    value = linalg.solve_discrete_lyapunov(loop.T, stage)
    covariance = linalg.solve_discrete_lyapunov(loop, np.eye(nx))
    stable = max(abs(linalg.eigvals(loop))) < 1
    gradient = 2 * (spec["R"] * gain - b.T @ value @ loop) @ covariance
    return np.trace(value) if stable else np.inf, gradient.ravel()


def optimal_cost(spec: Spec, theta: Array) -> float:
    nx, order = theta.shape
    weights = spec["Q"] * np.eye(nx), spec["R"] * np.eye(order - nx)
    return float(np.trace(linalg.solve_discrete_are(theta[:, :nx], theta[:, nx:], *weights)))


def quantities(spec: Spec) -> dict[str, float]:
    dimension = len(spec["parameters"])
    nodes, weights = np.polynomial.legendre.leggauss(NODES[dimension])
    rule = [system(spec, t) for t in itertools.product((nodes + 1) / 2, repeat=dimension)]
    masses = np.prod(list(itertools.product(weights / 2, repeat=dimension)), axis=1)
    steps = np.linspace(0, 1, NODES[dimension])
    grid = [system(spec, t) for t in itertools.product(steps, repeat=dimension)]
    initial = np.array(spec["K0"], float)

    def objective(gain: Array) -> tuple[float, Array]:
        pairs = [cost_and_gradient(spec, theta, gain.reshape(initial.shape)) for theta in rule]
        costs, gradients = zip(*pairs, strict=True)
        return masses @ costs, masses @ np.array(gradients)

    cost, gradient = objective(initial)
    return {
        "J0": cost,
        "J0_max": max(cost_and_gradient(spec, theta, initial)[0] for theta in grid),
        "J_star": optimize.minimize(objective, initial.ravel(), jac=True, method="BFGS").fun,
        "J_lqr_mean": masses @ [optimal_cost(spec, theta) for theta in rule],
        "J_lqr_max": max(optimal_cost(spec, theta) for theta in grid),
        "theta_bar": max(linalg.norm(theta, 2) for theta in grid),
        "B_bar": max(linalg.norm(theta[:, len(theta) :], 2) for theta in grid),
        "diam": spatial.distance.pdist([theta.ravel() for theta in grid]).max(),
        "grad_norm": linalg.norm(gradient),
    }


if __name__ == "__main__":
    with open(sys.argv[1], encoding="utf-8") as file:
        for key, number in quantities(yaml.safe_load(file)).items():
            print(key, f"{number:.11g}")
