"""A problem, made from arrays or read from a file."""

import ctypes
import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from ._library import ErrorBuffer, InstanceHandle, checked, decode, encode, lib
from ._models import StateSpace, expand_models
from ._running import run
from ._values import Entry, array_arguments, assignments, entries, scalar_text
from .errors import Error, ReadingWarning, Status
from .options import FilePath, Number

Recipe = Callable[[], ctypes.c_void_p]  # makes a drlqr_instance, in any process


class Instance(InstanceHandle):
    """A law on systems [A B], a cost and perhaps a starting gain. It never changes.

    The keywords are the keys of an instance file, such as A, B, Q, R, time, box and K0. A matrix
    may be an array, nested lists, or text as in a file. An array of shape (N, n, m) for A or B is a
    stack of N systems.

    `model` is a StateSpace, which gives A, B and time, or a list of them, which gives systems.
    """

    def __init__(
        self, model: StateSpace | Sequence[StateSpace] | None = None, /, **keys: object
    ) -> None:
        given = expand_models(model, keys).items()
        self._make(partial(_build, [each for key, value in given for each in entries(key, value)]))

    def _make(self, recipe: Recipe) -> None:
        self._recipe = recipe
        self._as_parameter_ = recipe()
        for warning in self.warnings:
            warnings.warn(warning, ReadingWarning, stacklevel=3)

    @property
    def n_x(self) -> int:
        """The number of states."""
        return int(lib.drlqr_instance_states(self))

    @property
    def n_u(self) -> int:
        """The number of inputs."""
        return int(lib.drlqr_instance_inputs(self))

    def __repr__(self) -> str:
        return repr(run("show", [self], {}))

    def __getstate__(self) -> Recipe:
        return self._recipe

    def __setstate__(self, recipe: Recipe) -> None:
        self._make(recipe)


def load(path: FilePath, *, set: Mapping[str, Number] | None = None) -> Instance:
    """Reads an instance file. `set` overrides its constants."""
    name, overrides = scalar_text("the path", path), assignments("set", set or {})
    instance = Instance.__new__(Instance)
    instance._make(partial(_read, name, overrides))
    instance._recipe = partial(_read, os.path.abspath(name), overrides)
    return instance


def _read(path: str, overrides: Sequence[str]) -> ctypes.c_void_p:
    error = ErrorBuffer()
    words = (ctypes.c_char_p * len(overrides))(*map(encode, overrides))
    if handle := lib.drlqr_instance_read(encode(path), words, len(words), error):
        return ctypes.c_void_p(handle)
    raise Error(decode(error.message), Status.BAD_INSTANCE)


def _build(parts: Sequence[Entry]) -> ctypes.c_void_p:
    draft, handle = lib.drlqr_draft_new(), ctypes.c_void_p()
    try:
        for key, value in parts:
            if isinstance(value, str):
                checked(lib.drlqr_draft_set, draft, encode(key), encode(value))
            else:
                checked(lib.drlqr_draft_set_array, draft, encode(key), *array_arguments(value))
        checked(lib.drlqr_instance_build, handle, draft)
    finally:
        lib.drlqr_draft_free(draft)
    return handle
