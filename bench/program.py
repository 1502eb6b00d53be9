"""Runs the program under test, named by the benchmark's first argument, on two threads."""

import json
import subprocess
import sys
import time
from typing import Any


def run(*words: object) -> tuple[dict[str, Any], float]:
    """Returns the JSON report and the seconds that it took."""
    command = [sys.argv[1], *map(str, words), "--threads", "2", "--json", "--quiet"]
    began = time.monotonic()
    printed = subprocess.run(command, check=True, capture_output=True).stdout
    return json.loads(printed), time.monotonic() - began
