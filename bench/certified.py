"""`prescribe --method certified --precondition` on the cart-pole and the seven plants.

The baseline is the sampling limit: how many drawn systems put their own optimum within epsilon, 19
times in 20. `drlqr-check` checks each proof, `train` runs each prescription, and NumPy judges the
gain that it ends with. Usage: certified.py PROGRAM [PLANT...]
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from scipy.stats import qmc

from plant_model import Plant
from preconditioned import CARTPOLE, SOBOL_BITS, means, systems_at
from program import ROOT, ends, gradients, measure, measure_process, verdict

SECONDS, CARTPOLE_GRADIENTS, PLANT_GRADIENTS = 180, 1e5, 1e8
ENOUGH_PLANTS, MANY_STATES, DESCENT_STEPS = 5, 12, 6


def trained_gap(path: Path, answer: dict[str, Any]) -> tuple[float, float]:
    """The gap after one run, and the minimum that it is measured from."""
    values = ["--eta", answer["eta"], "--steps", answer["N"], "--batch", answer["M"]]
    trained = measure("train", path, "--method", "sgd", "--precondition", "--trials", 1, *values)
    plant, gain = Plant(str(path)), np.array(trained.json["K"])
    judges = systems_at(plant, qmc.Sobol(len(plant.lower), seed=0).random_base2(SOBOL_BITS))
    left, right = (np.array(answer["preconditioner"][side]) for side in ("left", "right"))
    costs = []
    for _ in range(DESCENT_STEPS):
        cost, gradient = means(plant, judges, gain)
        costs.append(cost)
        gain = gain - float(answer["eta"]) * left @ gradient @ right
    return costs[0] - min(costs), min(costs)


def prove(name: str, path: Path, reference: dict[str, Any], certificate: Path) -> bool:
    epsilon = reference["epsilon"]
    options = ["--method", "certified", "--precondition", "--epsilon", epsilon]
    try:
        proving = measure("prescribe", path, *options, "--out", certificate)
    except subprocess.CalledProcessError as failure:
        print(f"{name:<17} {json.loads(failure.output)['prescriptions']['certified']}: missed")
        return False
    answer = proving.json["prescriptions"]["certified"]
    checker = Path(sys.argv[1]).with_name("drlqr-check")
    checking = measure_process(checker, certificate, "--threads", 2)
    kilobytes = certificate.stat().st_size / 1000
    gap, minimum = trained_gap(path, answer)
    most = CARTPOLE_GRADIENTS if name == "cartpole" else PLANT_GRADIENTS
    met = gradients(answer) <= most and gap <= epsilon and proving.seconds <= SECONDS
    met = met and (name != "cartpole" or answer["optimum"] == "global")
    print(
        f"{name:<17} N*M = {answer['N']} * {answer['M']} (target {most:.0g}; sampling limit "
        f"{reference['sampling_limit']}), {answer['optimum']}: {verdict(met)}\n"
        f"  {proving.seconds:.0f} s (target {SECONDS}; CPU {proving.cpu_seconds:.1f} s); "
        f"checked in CPU {checking.cpu_seconds:.1f} s from {kilobytes:.0f} kB\n"
        f"  gap after training {gap / epsilon:.2g} epsilon; minimum {minimum:.7g}, "
        f"proved in {ends(answer['minimum'])}"
    )
    return bool(met)


def main() -> None:
    references = json.loads((ROOT / "bench/plants.json").read_text())
    states = []
    with tempfile.TemporaryDirectory() as directory:
        for name in sys.argv[2:] or ["cartpole", *references]:
            path = ROOT / ("examples/plants" if name in references else "examples") / f"{name}.yaml"
            met = prove(name, path, references.get(name, CARTPOLE), Path(directory) / "proof.json")
            if met and name in references:
                states.append(Plant(str(path)).nx)
    enough = len(states) >= ENOUGH_PLANTS and max(states) >= MANY_STATES
    print(
        f"{len(states)} plants (target {ENOUGH_PLANTS}, one with {MANY_STATES} states or more): "
        + verdict(enough)
    )


if __name__ == "__main__":
    main()
