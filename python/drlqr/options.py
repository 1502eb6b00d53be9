"""The keywords of each command, for type checkers. A function's help says what each one means."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Literal, Required, SupportsFloat, TypedDict

from numpy.typing import ArrayLike

from .result import Record

Number = SupportsFloat | Decimal | str
"""A float means its shortest decimal. A string is passed on as it is."""
Count = int | float | str
FilePath = str | os.PathLike[str]
Gain = ArrayLike | Record | FilePath
"""An array, the result of a command that has a K, a file, or text as for K0."""
Progress = Callable[[str, float], object]
"""Is given the stage, and the fraction of it that is done, which is negative when unknown."""
Method = Literal["printed", "repaired", "certified", "validated"]


class Common(TypedDict, total=False):
    seed: Count | None
    threads: Count | None
    time_limit: Number | None
    set: Mapping[str, Number] | Sequence[str] | str | None
    progress: Progress | None


class Show(Common, total=False):
    width: Number | None


class _Target(Show, total=False):
    epsilon: Number | None
    delta: Number | None


class _Auditing(_Target, total=False):
    precision: Count | None
    full: bool
    strict: bool


class Audit(_Auditing, total=False):
    report: FilePath | None


class Tables(_Auditing, total=False):
    out: Required[FilePath]


class Prescribe(_Target, total=False):
    method: Method | None
    confidence: Number | None
    global_: bool
    precondition: bool
    out: FilePath | None


class Sweep(Prescribe, total=False):
    over: Mapping[str, Iterable[Number]] | str | None
    thresholds: bool
    precision: Count | None


class Train(Show, total=False):
    method: Literal["sgd", "sa", "gd"] | None
    eta: Required[Number]
    steps: Required[Count]
    batch: Count | None
    trials: Count | None
    anneal: bool
    precondition: bool
    gain: Gain | None
    csv: FilePath | None
    every: Count | None
    out: FilePath | None


class Certify(Show, total=False):
    gain: Gain | None
    global_: bool
    epsilon: Number | None
    margin: bool
    strict: bool
    out: FilePath | None


class Design(Show, total=False):
    global_: bool
    epsilon: Number | None
    margin: bool
    out: FilePath | None
    certificate: FilePath | None


class Recheck(Common, total=False):
    out: FilePath | None
    strict: bool


class Claims(Common, total=False):
    claim: str | None
    bound: str | None
    formula: str | None
    out: FilePath | None


class Reproduce(Common, total=False):
    out: Required[FilePath]
    trials: Count | None
    steps: Count | None
    eta: Number | None
