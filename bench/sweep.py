"""CPU time of a sweep over 20 values of epsilon, beside that of one audit.

Usage: sweep.py PROGRAM
"""

import tempfile

from program import ROOT, measure, verdict

RATIO = 2


def cpu_seconds(command: str, path: str, *options: object) -> float:
    return measure(command, ROOT / path, *options, threads=1).cpu_seconds


def compare(name: str, path: str) -> None:
    audit = cpu_seconds("audit", path, "--epsilon", 1)
    with tempfile.TemporaryDirectory() as scratch:
        sweep = cpu_seconds("sweep", path, "--over", "epsilon=0.001:1:20:log", "--out", scratch)
    print(
        f"{name:<24} audit {audit:5.2f} s  sweep {sweep:5.2f} s  "
        f"ratio {sweep / audit:.2f} (target {RATIO}): {verdict(sweep <= RATIO * audit)}"
    )


compare("cart-pole", "examples/cartpole.yaml")
compare("5 states, 2 parameters", "bench/instances/five-states.yaml")
thresholds = cpu_seconds("sweep", "examples/cartpole.yaml", "--thresholds")
print(f"The cart-pole's thresholds take {thresholds:.2f} s.")
