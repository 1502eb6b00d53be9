"""What a command returns."""

import json
from typing import Any

import numpy as np


class Record(dict[str, Any]):
    """A JSON object. Indexing gives the JSON's own values.

    An attribute gives the same value, except that a vector or matrix is a NumPy array and an object
    is a Record. The ends of an enclosure stay decimal strings, since a float could round inward.
    """

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"there is no {name!r} here; the keys are {', '.join(self)}")
        return _converted(self[name])

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]


class Result(Record):
    """The document that the command's --json prints. It is shown as the command's report."""

    text: str
    """The report in words."""
    json: str
    """The document, as the program prints it."""
    passed: bool
    """Whether --strict would pass; for recheck, whether the certificate was accepted."""
    exit_status: int
    """The program's: 1 if the result did not pass, and the call was strict or a recheck."""

    def __init__(self, document: str, text: str, passed: bool, exit_status: int) -> None:
        super().__init__(json.loads(document))
        self.json, self.text, self.passed, self.exit_status = document, text, passed, exit_status

    def __repr__(self) -> str:
        return self.text.rstrip("\n")


def _converted(value: Any) -> Any:
    if isinstance(value, dict):
        return Record(value)
    if not isinstance(value, list) or all(isinstance(entry, str | bool) for entry in value):
        return value
    try:
        return np.array(value, dtype=np.float64)
    except (TypeError, ValueError):
        return [_converted(entry) for entry in value]
