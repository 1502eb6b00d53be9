"""The paper's Figure 1 at full size, after the survey that chooses Sigma_w.

Usage: reproduce.py PROGRAM
"""

import sys
import tempfile

from program import measure_process, verdict

SECONDS, CONTROLLERS = 180, 7000  # each of 10,000 steps

with tempfile.TemporaryDirectory() as scratch:
    ours = measure_process(sys.argv[1], "reproduce", "--out", scratch, "--threads", 2, "--quiet")
print(ours.printed)
print(
    f"reproduce: {ours.seconds:.1f} s (target {SECONDS}), {ours.megabytes:.0f} MB: "
    + verdict(ours.seconds <= SECONDS)
)
print(
    f"{1000 * ours.seconds / CONTROLLERS:.1f} ms a controller, the survey included; "
    "the paper reports 40.5 s for one at M = 8, on an A100"
)
