"""Audits of a 12-state, 4-input plant with all 192 entries uncertain, and of two large sets.

The peer is SciPy, sampling two of the quantities.
Usage: wide.py PROGRAM
"""

import tempfile
from pathlib import Path

from program import Measured, measure, measure_script, verdict

SECONDS, MEGABYTES, RATIO = 60, 500, 12


def compare(path: Path) -> Measured:
    ours, peer = measure("audit", path), measure_script("wide_instances.py", "--sample", path)
    stable = ours.json["hypotheses"]["k0_stabilizes"]["verdict"]
    print(f"{path.stem}: {ours.seconds:.2f} s, {ours.megabytes:.0f} MB, K0 stabilizes: {stable}")
    for key in ("J0", "J_lqr_mean"):
        bounds = ours.json["quantities"][key]
        print(f"  {key} in [{bounds['lower']:.12}, {bounds['upper']:.12}]")
    print(f"  SciPy, unverified, {peer.seconds:.2f} s: {peer.printed.strip()}")
    return ours


with tempfile.TemporaryDirectory() as scratch:
    measure_script("wide_instances.py", scratch)
    box, small, large = (
        compare(Path(scratch, f"{name}.json")) for name in ("box", "set-1000", "set-10000")
    )
box_met = box.seconds <= SECONDS and box.megabytes <= MEGABYTES
print(f"box: target {SECONDS} s and {MEGABYTES} MB: {verdict(box_met)}")
ratio = large.seconds / small.seconds
print(f"sets: ratio {ratio:.1f}, target {RATIO}: {verdict(ratio <= RATIO)}")
