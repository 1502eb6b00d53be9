"""The function for MATLAB and Octave, in Octave."""

import shutil
import subprocess
from pathlib import Path

import pytest

SCRIPT = """
addpath('examples/matlab');
[result, status] = drlqr('certify', 'it''s $a; plant.yaml', '--gain', [0.1 2/3], '--strict');
assert(status == 0 && strcmp(result.stabilizes.verdict, 'proved'));
assert(result.K, [0.1 2/3], eps);
[result, status] = drlqr('certify', 'it''s $a; plant.yaml', '--gain', [9 9], '--strict');
assert(status == 1 && strcmp(result.stabilizes.verdict, 'refuted'));
fail('drlqr(''show'', ''absent.yaml'')', 'absent.yaml: cannot read');
"""


@pytest.mark.skipif(not shutil.which("octave-cli"), reason="Octave is not installed")
def test_the_function_runs_the_program() -> None:
    plant = "{A: [[0.5, 0.1], [0, 0.5]], B: [0, 1], Q: 1, R: 1, time: discrete}"
    Path("it's $a; plant.yaml").write_text(plant)
    subprocess.run(["octave-cli", "--norc", "--no-history", "--eval", SCRIPT], check=True)
