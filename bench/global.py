"""`certify --global`: its three targets with `recheck`, then how the work grows with the gain.

The baseline is the bracket from the mean LQR cost, which `audit` proves.
Usage: global.py PROGRAM [SECONDS_FOR_EACH_SIZE]
"""

import json
import sys
import tempfile
from pathlib import Path

from program import ROOT, ends, measure, verdict

EXAMPLES = ROOT / "examples"
SIZES = [(1, 1), (2, 1), (3, 1), (4, 1), (2, 2), (5, 1), (3, 2), (6, 1), (4, 2), (6, 2)]
SECONDS_FOR_EACH_SIZE = float(sys.argv[2]) if len(sys.argv) > 2 else 30


def write_chain(path: Path, nx: int, nu: int) -> None:
    """A chain of nx integrators, of which nu evenly spaced ones have an input of uncertain gain."""
    a = [[{0: 1, 1: 0.3}.get(j - i, 0) for j in range(nx)] for i in range(nx)]
    b = [["b/2" if i + 1 == (j + 1) * nx // nu else 0 for j in range(nu)] for i in range(nx)]
    keys = {"time": "discrete", "Q": 1, "R": 1, "parameters": {"b": {"uniform": [0.7, 1.3]}}}
    path.write_text(json.dumps({**keys, "A": a, "B": b}))


def width(bracket: dict[str, str]) -> float:
    lower, upper = ends(bracket)
    return upper - lower


def compare(name: str, path: Path, proof: Path, limit: float, target: float | None = None) -> None:
    """Without a target it asks for the default width."""
    baseline = width(measure("audit", path).json["quantities"]["J_star"])
    goal = ["--epsilon", target] if target else []
    ours = measure("certify", path, "--global", *goal, "--time-limit", limit, "--out", proof)
    search, reached = ours.json["global"], width(ours.json["J_star"])
    if target:
        outcome = f"{target} in {limit} s: " + verdict(reached <= target and ours.seconds <= limit)
    else:
        outcome = "narrow" if search["narrow"] else f"still wide after {limit} s"
    print(
        f"{name:<18}{baseline:9.3g}{reached:10.2g}{search['boxes']:9d}{ours.seconds:8.1f}"
        f"{ours.cpu_seconds:8.1f}{ours.megabytes:6.0f}{proof.stat().st_size / 1e3:9.0f}"
        f"{measure('recheck', proof).seconds:10.1f}  {outcome}"
    )


print("                   baseline     width    boxes  wall s   CPU s    MB  cert kB recheck s")
with tempfile.TemporaryDirectory() as scratch:
    certificate, chain = Path(scratch, "certificate"), Path(scratch, "chain.json")
    compare("two minima", EXAMPLES / "two-minima.yaml", certificate, 60, 0.01)
    compare("pendulum", EXAMPLES / "pendulum.yaml", certificate, 60, 1)
    compare("cart-pole", EXAMPLES / "cartpole.yaml", certificate, 600, 1)
    for states, inputs in SIZES:
        write_chain(chain, states, inputs)
        compare(f"n_x, n_u = {states}, {inputs}", chain, certificate, SECONDS_FOR_EACH_SIZE)
