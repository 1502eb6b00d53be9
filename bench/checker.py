"""drlqr-check beside the `certify` that made each certificate, and then the checker's size.

Usage: checker.py PROGRAM [INSTANCE...]; the default is every example and plant, and the size.
"""

import copy
import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from checker_size import report_size
from program import ROOT, measure, measure_process, verdict

MOST_BYTES = 20e6
BUILD = Path(sys.argv[1]).resolve().parent
CHECKER, SAVED = BUILD / "drlqr-check", BUILD / "certificates"


def stronger_claims(claims: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """The verdict reversed, and then one end of an enclosure at a time moved to the other."""
    altered = copy.deepcopy(claims)
    proved = claims["stabilizes"]["verdict"] == "proved"
    altered["stabilizes"]["verdict"] = "refuted" if proved else "proved"
    yield altered
    for *path, end, other in [
        ("cost", "lower", "upper"),
        ("cost", "upper", "lower"),
        ("J_star", "lower", "upper"),
        ("region", "smoothness", "upper", "lower"),
    ]:
        altered = copy.deepcopy(claims)
        enclosure = altered
        for key in path:
            enclosure = enclosure.get(key, {})
        if enclosure and enclosure[end] != enclosure[other]:
            enclosure[end] = enclosure[other]
            yield altered


def rejections(certificate: dict[str, Any]) -> list[bool]:
    altered = SAVED / "altered.json"
    outcomes = []
    for claims in stronger_claims(certificate["claims"]):
        altered.write_text(json.dumps(certificate | {"claims": claims}))
        outcomes.append(subprocess.run([CHECKER, altered], capture_output=True).returncode == 1)
    return outcomes


def report(instance: Path) -> None:
    """A certificate that is not accepted ends the benchmark with an error."""
    saved = SAVED / f"{instance.stem}.json"
    making = measure("certify", instance, "--out", saved, threads=1).cpu_seconds
    checking = measure_process(CHECKER, saved, "--threads", 1).cpu_seconds
    certificate, size = json.loads(saved.read_text()), saved.stat().st_size
    rejected = rejections(certificate)
    print(
        f"{instance.stem:<26} {certificate['claims']['stabilizes']['verdict']:<9} "
        f"made in {making:6.2f} s, accepted in {checking:6.2f} s, {size / 1e3:7.1f} kB, "
        f"{sum(rejected)} of {len(rejected)} alterations rejected: "
        + verdict(checking <= making and size < MOST_BYTES and all(rejected))
    )


def main() -> None:
    named = [Path(word) for word in sys.argv[2:]]
    SAVED.mkdir(exist_ok=True)
    print("Targets: accepted no slower than it was made, under 20 MB, every alteration rejected.")
    for instance in named or sorted((ROOT / "examples").rglob("*.yaml")):
        report(instance)
    if not named:
        report_size(BUILD, [SAVED / f"{name}.json" for name in ("set", "cartpole", "quadrotor")])


if __name__ == "__main__":
    main()
