"""The C library, declared as in include/drlqr. ctypes releases the GIL during every call."""

import ctypes
import enum
import itertools
import os
import sys
from collections.abc import Callable, Iterator
from ctypes import POINTER, c_bool, c_char, c_char_p, c_double, c_int, c_size_t, c_uint64, c_void_p
from pathlib import Path
from typing import Any

from .errors import Error, Status

FILE_NAME = "libdrlqr.0.dylib" if sys.platform == "darwin" else "libdrlqr.so.0"

ProgressCallback = ctypes.CFUNCTYPE(None, c_void_p, c_char_p, c_double)


class ErrorBuffer(ctypes.Structure):
    _fields_ = (("message", c_char * 1024),)


class Settings(ctypes.Structure):
    _fields_ = (
        ("seed", c_uint64),
        ("threads", c_int),
        ("time_limit", c_double),
        ("colour", c_bool),
        ("progress", ProgressCallback),
        ("progress_context", c_void_p),
        ("cancel", POINTER(c_int)),
    )


class OptionKind(enum.IntEnum):
    FLAG = 0
    TEXT = 1
    COUNT = 2
    POSITIVE = 3


class OptionScope(enum.IntEnum):
    OWN = 0
    COMMON = 1
    DISPLAY = 2


class OptionInfo(ctypes.Structure):
    """The leading fields of drlqr_option_info."""

    _fields_ = (
        ("name", c_char_p),
        ("value", c_char_p),
        ("help", c_char_p),
        ("kind", c_int),
        ("scope", c_int),
        ("required", c_bool),
    )


class CommandInfo(ctypes.Structure):
    """The leading field of drlqr_command_info."""

    _fields_ = (("name", c_char_p),)


class InstanceHandle:
    """Owns a drlqr_instance, and is passed as one by ctypes."""

    _as_parameter_ = c_void_p()

    def __del__(self, exiting: Callable[[], bool] = sys.is_finalizing) -> None:
        if not exiting():  # by then, this module may be gone
            lib.drlqr_instance_free(self)

    @property
    def warnings(self) -> list[str]:
        """The doubts that the instance was read as it was meant."""
        return [decode(warning) for warning in listed(lib.drlqr_instance_warning, self)]


_ERROR = POINTER(ErrorBuffer)
_NEW = POINTER(c_void_p)
_ARRAY = (c_int, POINTER(c_size_t), POINTER(c_double))

# The result's type, then the arguments'.
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "version": (c_char_p,),
    "command_at": (POINTER(CommandInfo), c_int),
    "option_at": (POINTER(OptionInfo), c_char_p, c_int),
    "draft_new": (c_void_p,),
    "draft_free": (None, c_void_p),
    "draft_set": (c_int, c_void_p, c_char_p, c_char_p, _ERROR),
    "draft_set_array": (c_int, c_void_p, c_char_p, *_ARRAY, _ERROR),
    "instance_build": (c_int, _NEW, c_void_p, _ERROR),
    "instance_read": (c_void_p, c_char_p, POINTER(c_char_p), c_size_t, _ERROR),
    "instance_states": (c_int, c_void_p),
    "instance_inputs": (c_int, c_void_p),
    "instance_warning": (c_char_p, c_void_p, c_int),
    "instance_free": (None, c_void_p),
    "options_new": (c_int, _NEW, c_char_p, _ERROR),
    "options_free": (None, c_void_p),
    "options_set": (c_int, c_void_p, c_char_p, c_char_p, _ERROR),
    "options_set_array": (c_int, c_void_p, c_char_p, *_ARRAY, _ERROR),
    "options_add_operand": (c_int, c_void_p, c_char_p, _ERROR),
    "options_add_instance": (c_int, c_void_p, c_void_p, _ERROR),
    "run": (c_int, _NEW, c_void_p, POINTER(Settings), _ERROR),
    "result_json": (c_char_p, c_void_p),
    "result_text": (c_char_p, c_void_p),
    "result_passed": (c_bool, c_void_p),
    "result_exit_status": (c_int, c_void_p),
    "result_free": (None, c_void_p),
}


def _locate() -> str:
    """An installed package has the library inside it, and a checkout has it in build/."""
    if chosen := os.environ.get("DRLQR_LIBRARY"):
        return chosen
    package = Path(__file__).resolve().parent
    places = (package / FILE_NAME, package.parent.parent / "build" / FILE_NAME)
    return next((str(place) for place in places if place.exists()), FILE_NAME)


def _load() -> ctypes.CDLL:
    try:
        library = ctypes.CDLL(_locate())
    except OSError as cause:
        raise ImportError(
            f"cannot load drlqr's C library: {cause}. In a checkout, scripts/run.sh installs the "
            "libraries that it needs, and builds it."
        ) from cause
    for name, (result, *arguments) in _SIGNATURES.items():
        function = getattr(library, f"drlqr_{name}")
        function.restype, function.argtypes = result, arguments
    return library


def encode(string: str) -> bytes:
    if "\0" in string:
        raise Error(f"{string!r} contains a null character")
    try:
        return string.encode(errors="surrogateescape")
    except UnicodeEncodeError as cause:
        raise Error(f"{string!r} is not Unicode text") from cause


def decode(data: bytes) -> str:
    return data.decode(errors="replace")


def checked(function: Callable[..., int], *arguments: object) -> None:
    """Calls a function that takes a drlqr_error last, and returns a drlqr_status."""
    error = ErrorBuffer()
    if status := function(*arguments, error):
        raise Error(decode(error.message), Status(status))


def listed(item_at: Callable[..., Any], *arguments: object) -> Iterator[Any]:
    """The items of a function that takes an index last, and gives NULL past the end."""
    return itertools.takewhile(bool, (item_at(*arguments, i) for i in itertools.count()))


def options_of(command: str) -> dict[str, OptionInfo]:
    pointers = listed(lib.drlqr_option_at, encode(command))
    return {decode(option.contents.name): option.contents for option in pointers}


lib = _load()
VERSION = decode(lib.drlqr_version())
