"""The package inside a long-lived, threaded or forking Python."""

import ctypes
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import drlqr

NARROW = "examples/narrow.yaml"
FOR_EVER = 10**15  # steps

short_training = partial(drlqr.train, eta=0.01, steps=20, batch=4, trials=40, threads=2)


@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_multiprocessing(start: str) -> None:
    plant = drlqr.load(NARROW)
    expected = short_training(plant)
    with multiprocessing.get_context(start).Pool(1) as pool:
        assert pool.apply_async(short_training, [plant]).get(timeout=300) == expected


def test_threads_share_an_instance() -> None:
    plant = drlqr.load(NARROW)
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(short_training, [plant] * 6)) == [short_training(plant)] * 6


def test_ctrl_c_stops_the_work() -> None:
    """The signal is sent by Python code during the call, so the GIL must be free too."""
    threads = threading.active_count()
    started = threading.Event()

    def interrupt() -> None:
        started.wait()
        os.kill(os.getpid(), signal.SIGINT)

    signal.signal(signal.SIGINT, signal.default_int_handler)
    sender = threading.Thread(target=interrupt, daemon=True)
    sender.start()
    with pytest.raises(KeyboardInterrupt):
        drlqr.train(NARROW, eta=1e-9, steps=FOR_EVER, batch=1, progress=lambda *_: started.set())
    sender.join()
    assert threading.active_count() <= threads


def test_an_exception_in_progress_stops_the_work() -> None:
    with pytest.raises(ZeroDivisionError):
        drlqr.train(NARROW, eta=1e-9, steps=FOR_EVER, batch=1, progress=lambda *_: 1 / 0)


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_memory_is_steady_over_1000_calls() -> None:
    def resident_bytes_after(rounds: int) -> int:
        for i in range(rounds):
            plant = drlqr.Instance(
                A=np.array([[[0.5]], [[0.6 + 1e-4 * i]]]), B=1, Q=1, R=1, time="discrete"
            )
            drlqr.show(plant)
            drlqr.train(plant, eta=0.01, steps=1, batch=1, threads=2)
            drlqr.certify(plant, gain=np.array([[2.0]]), threads=2)
            with pytest.raises(drlqr.Error):
                drlqr.audit(plant, epsilon=-1)
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")

    warm = resident_bytes_after(50)
    assert resident_bytes_after(250) - warm < 2_000_000


def test_openblas_threads_change_no_byte() -> None:
    library = Path(sys.prefix, "lib/libopenblas.so.0")
    if not library.exists():
        pytest.skip("this Python has no OpenBLAS of its own")
    openblas = ctypes.CDLL(str(library))
    states = 110  # enough for OpenBLAS to split a product
    a = np.random.default_rng(0).normal(size=(states, states)) / (2 * states**0.5)
    plant = drlqr.Instance(A=a, B=np.ones(states), K0=0, Q=1, R=1, time="discrete")
    results = []
    for threads in (2, 1):
        openblas.openblas_set_num_threads(threads)
        results.append(drlqr.train(plant, method="gd", eta=1e-6, steps=1).json)
        assert openblas.openblas_get_num_threads() == threads
    assert results[0] == results[1]


def test_the_jax_example() -> None:
    pytest.importorskip("jax")
    command = [sys.executable, "examples/python/train_in_jax.py"]
    printed = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    facts = dict(line.split(": ", 1) for line in printed.splitlines())
    assert facts["stabilizes"] == "proved"
    assert float(facts["mean cost in JAX"]) == pytest.approx(float(facts["proved at most"]))
    assert float(facts["gap to the best gain, at most"]) < float(facts["epsilon"])
