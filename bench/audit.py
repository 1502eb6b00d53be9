"""Time and peak memory of a whole audit, beside an unverified SciPy script for the same quantities.

Usage: audit.py PROGRAM
"""

from collections.abc import Iterator

from program import ROOT, ends, measure, measure_script, verdict

MEGABYTES = 200


def faults(quantities: dict[str, dict[str, str]], peer: str) -> Iterator[str]:
    """Each enclosure must have its promised width, and agree with SciPy's value."""
    for name, value in map(str.split, peer.splitlines()):
        lower, upper = ends(quantities[name])
        width = 1e-9 if name == "J0" else 1e-4
        if name != "J_star" and not upper - lower <= width * lower:
            yield f"{name} is wide"
        if not lower * (1 - width) <= float(value) <= upper * (1 + width):
            yield f"{name} differs"


def compare(name: str, path: str, seconds: int) -> None:
    ours, peer = measure("audit", ROOT / path), measure_script("audit_scipy.py", ROOT / path)
    found = ", ".join(faults(ours.json["quantities"], peer.printed))
    met = ours.seconds <= seconds and ours.megabytes <= MEGABYTES and not found
    print(
        f"{name:<32} {ours.seconds:6.2f} s (target {seconds:2}) {ours.megabytes:4.0f} MB "
        f"(target {MEGABYTES})  SciPy {peer.seconds:6.2f} s  {found or 'accurate'}: {verdict(met)}"
    )


compare("cart-pole", "examples/cartpole.yaml", 2)
compare("5 states, 2 parameters", "bench/instances/five-states.yaml", 30)
compare("9 states, 3 inputs, 1 parameter", "bench/instances/nine-states.yaml", 30)
compare("4 states, 3 parameters", "bench/instances/three-parameters.yaml", 60)
