"""Runs the program under test, named by the benchmark's first argument, and its peers."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
_RSS_UNITS_PER_MB = 1024**2 if sys.platform == "darwin" else 1024


@dataclass(frozen=True)
class Measured:
    printed: str
    seconds: float
    cpu_seconds: float
    megabytes: float  # at the peak; never less than this script's own, about 10

    @property
    def json(self) -> Any:
        return json.loads(self.printed)


def measure_process(*words: object) -> Measured:
    began = time.monotonic()
    with subprocess.Popen(list(map(str, words)), stdout=subprocess.PIPE, text=True) as child:
        assert child.stdout
        printed = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise subprocess.CalledProcessError(child.returncode, child.args, printed)
    cpu_seconds, megabytes = usage.ru_utime + usage.ru_stime, usage.ru_maxrss / _RSS_UNITS_PER_MB
    return Measured(printed, time.monotonic() - began, cpu_seconds, megabytes)


def measure(*words: object, threads: int = 2) -> Measured:
    return measure_process(sys.argv[1], *words, "--threads", threads, "--json", "--quiet")


def measure_script(name: str, *words: object) -> Measured:
    return measure_process(sys.executable, ROOT / "bench" / name, *words)


def run(*words: object) -> tuple[dict[str, Any], float]:
    """Returns the JSON report and the seconds that it took, on two threads."""
    measured = measure(*words)
    return measured.json, measured.seconds


def verdict(met: bool) -> str:
    return "met" if met else "missed"


def ends(enclosure: dict[str, str]) -> tuple[float, float]:
    return float(enclosure["lower"]), float(enclosure["upper"])


def gradients(prescription: dict[str, str]) -> float:
    return float(prescription["N"]) * float(prescription["M"])
