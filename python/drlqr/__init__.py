"""Verified bounds and hyperparameters for domain-randomized LQR.

    plant = drlqr.Instance(A=A, B=B, Q=Q, R=R, time="discrete", box={"relative": 0.05})
    drlqr.audit(plant, epsilon=0.1)["quantities"]["J0"]["upper"]
    K = drlqr.design(plant).K

Each command of drlqr-verify is a function, with its options as keywords. The C library does all
of the mathematics.
"""

from ._library import VERSION as __version__
from .commands import (
    audit,
    certify,
    claims,
    design,
    init,
    prescribe,
    recheck,
    reproduce,
    show,
    sweep,
    tables,
    train,
)
from .errors import Error, ReadingWarning, Status
from .instance import Instance, load
from .result import Record, Result

__all__ = [
    "Error",
    "Instance",
    "ReadingWarning",
    "Record",
    "Result",
    "Status",
    "__version__",
    "audit",
    "certify",
    "claims",
    "design",
    "init",
    "load",
    "prescribe",
    "recheck",
    "reproduce",
    "show",
    "sweep",
    "tables",
    "train",
]
