"""An instance file as arrays, for peers that share no code with the program.

It reads the files in examples/: uniform parameters, continuous time with a zero-order hold, and
Sigma_w = I. The functions take NumPy or jax.numpy as `xp`.
"""

from types import ModuleType
from typing import Any

import numpy as np
import yaml

Array = Any
COMPLEX_STEP = 1e-30
FUNCTIONS = ("sin", "cos", "tan", "exp", "log", "sqrt", "tanh")


def weight(written: Any, order: int) -> Array:
    if isinstance(written, dict):
        return np.diag(np.array(written["diag"], float))
    matrix = np.array(written, float)
    return matrix if matrix.ndim == 2 else matrix * np.eye(order)


class Plant:
    def __init__(self, path: str) -> None:
        with open(path, encoding="utf-8") as file:
            self.spec = yaml.safe_load(file)
        self.start = np.array(self.spec["K0"], float)
        self.nu, self.nx = self.start.shape
        self.dt = float(self.spec["dt"])
        self.q, self.r = weight(self.spec["Q"], self.nx), weight(self.spec["R"], self.nu)
        ranges = [law["uniform"] for law in self.spec["parameters"].values()]
        self.lower, self.upper = np.array(ranges, float).T

    def evaluate(
        self, xp: ModuleType, expressions: list[Any], names: dict[str, Any]
    ) -> list[Array]:
        scope = {name: getattr(xp, name) for name in FUNCTIONS} | names
        scope |= {name: float(value) for name, value in self.spec.get("constants", {}).items()}
        for name, definition in self.spec.get("definitions", {}).items():
            scope[name] = eval(str(definition).replace("^", "**"), scope)
        return [eval(str(expression).replace("^", "**"), scope) for expression in expressions]

    def rates(self, xp: ModuleType, names: dict[str, Any], variables: Array) -> list[Array]:
        """The right sides of `dynamics`, at these states and inputs."""
        moved = dict(zip(self.spec["states"] + self.spec["inputs"], variables, strict=False))
        return self.evaluate(
            xp, [self.spec["dynamics"][x] for x in self.spec["states"]], names | moved
        )

    def entries(self, xp: ModuleType, names: dict[str, Any]) -> list[Array]:
        """The entries of [A B], row by row, where the file writes them out."""
        rows = [a + b for a, b in zip(self.spec["A"], self.spec["B"], strict=False)]
        return self.evaluate(xp, [entry for row in rows for entry in row], names)

    def continuous(self, positions: Array) -> Array:
        """[A B] in NumPy for each row of positions in the unit cube."""
        values = self.lower + positions * (self.upper - self.lower)
        names = dict(zip(self.spec["parameters"], values.T, strict=False))
        order = self.nx + self.nu
        if "dynamics" in self.spec:
            steps = 1j * COMPLEX_STEP * np.eye(order)
            columns = [self.rates(np, names, step) for step in steps]
            entries = [
                np.imag(column[i]) / COMPLEX_STEP for i in range(self.nx) for column in columns
            ]
        else:
            entries = self.entries(np, names)
        stacked = np.stack([np.broadcast_to(entry, len(positions)) for entry in entries], axis=1)
        return stacked.reshape(-1, self.nx, order)
