"""The whole ledger, and the longest search on a user's formula, beside the program's start-up.

Usage: claims.py PROGRAM
"""

import sys
import tempfile

from program import measure, measure_process, verdict

SECONDS = 10
# Neither provable nor violated where it is defined, so the search runs to its end.
UNDECIDED = "99*(q_bar + theta_bar^2*J/w)*J^2/(q^2*w)*(1 + sqrt(K_norm - 1))"


def compare(name: str, *options: str) -> None:
    start, ours = measure_process(sys.argv[1], "--help"), measure("claims", *options)
    print(
        f"{name:<28} {ours.seconds:5.2f} s (target {SECONDS})  CPU {ours.cpu_seconds:5.2f} s  "
        f"{ours.megabytes:3.0f} MB  start-up {start.seconds:.2f} s: "
        + verdict(ours.seconds <= SECONDS)
    )


with tempfile.TemporaryDirectory() as scratch:
    compare("ledger, with its files", "--out", scratch)
compare("a formula left undecided", "--bound", "smoothness", "--formula", UNDECIDED)
