"""Makes a certificate for each instance, checks it, and checks it again altered to claim more.

Usage: certificates.py BUILD_DIRECTORY OUTPUT_DIRECTORY INSTANCE...
"""

import copy
import json
import resource
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

MOST_BYTES = 20e6


def timed(*words: object) -> tuple[int, float]:
    """Runs a command on one thread. Returns its exit status and its seconds of CPU time."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    status = subprocess.run([*map(str, words), "--threads", "1"], capture_output=True).returncode
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return status, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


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


def rejections(checker: Path, saved: Path) -> list[bool]:
    certificate = json.loads(saved.read_text())
    altered = saved.with_name("altered.json")
    outcomes = []
    for claims in stronger_claims(certificate["claims"]):
        altered.write_text(json.dumps(certificate | {"claims": claims}))
        outcomes.append(timed(checker, altered)[0] == 1)
    return outcomes


def measure(build: Path, instance: Path, saved: Path) -> str:
    status, making = timed(build / "drlqr-verify", "certify", instance, "--out", saved)
    if status != 0:
        return f"certify exited with {status}: missed"
    verdict = json.loads(saved.read_text())["claims"]["stabilizes"]["verdict"]
    status, checking = timed(build / "drlqr-check", saved)
    size = saved.stat().st_size
    rejected = rejections(build / "drlqr-check", saved)
    met = status == 0 and checking <= making and size < MOST_BYTES and all(rejected)
    return (
        f"{verdict:<9} made in {making:6.2f} s, {'accepted' if status == 0 else 'REJECTED'} in "
        f"{checking:6.2f} s, {size / 1e3:7.1f} kB, {sum(rejected)} of {len(rejected)} alterations "
        f"rejected: {'met' if met else 'missed'}"
    )


def main() -> None:
    build, output, *instances = map(Path, sys.argv[1:])
    output.mkdir(exist_ok=True)
    print("Targets: accepted no slower than it was made, under 20 MB, every alteration rejected.")
    for instance in instances:
        outcome = measure(build, instance, output / f"{instance.stem}.json")
        print(f"{instance.stem:<26} {outcome}", flush=True)


if __name__ == "__main__":
    main()
