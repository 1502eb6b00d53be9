"""A command's keywords, as the options of the C library."""

import ctypes
import keyword
from collections.abc import Mapping

import numpy as np

from ._library import OptionKind, OptionScope, checked, decode, encode, lib, options_of
from ._values import array_arguments, as_array, assignments, is_array, list_text, scalar_text
from .errors import Error


def keyword_of(option: str) -> str:
    name = option.replace("-", "_")
    return f"{name}_" if keyword.iskeyword(name) else name


def describe_keywords(command: str) -> dict[str, str]:
    """The help on each keyword of a command."""
    return {
        keyword_of(name): decode(option.help)
        for name, option in options_of(command).items()
        if option.scope != OptionScope.DISPLAY
    }


def set_options(options: ctypes.c_void_p, command: str, keywords: Mapping[str, object]) -> None:
    known = options_of(command)
    for given, value in keywords.items():
        name = given.removesuffix("_").replace("_", "-")
        if name not in known:
            _set(options, name, None)  # the library words the refusal
        elif value is None:
            continue
        elif known[name].kind == OptionKind.FLAG:
            _set_flag(options, name, value)
        elif name == "gain":
            _set_gain(options, value)
        elif name in ("set", "over"):
            _set_assignments(options, name, value)
        else:
            _set(options, name, scalar_text(given, value))


def _set(options: ctypes.c_void_p, name: str, value: str | None) -> None:
    checked(lib.drlqr_options_set, options, encode(name), None if value is None else encode(value))


def _set_flag(options: ctypes.c_void_p, name: str, value: object) -> None:
    if not isinstance(value, int | np.bool_):
        raise Error(f"{keyword_of(name)} must be True or False, not {value!r}")
    if value:
        _set(options, name, None)


def _set_gain(options: ctypes.c_void_p, gain: object) -> None:
    if isinstance(gain, Mapping):
        if gain.get("K") is None:
            raise Error("the result that was given as the gain has no K")
        gain = gain["K"]
    if is_array(gain) and (array := as_array("the gain", gain)).dtype == np.float64:
        matrix = np.array(array, order="C")
        checked(lib.drlqr_options_set_array, options, b"gain", *array_arguments(matrix))
    else:
        _set(options, "gain", list_text("the gain", gain))


def _set_assignments(options: ctypes.c_void_p, name: str, value: object) -> None:
    typed = assignments(name, value)
    if name == "over" and len(typed) != 1:
        raise Error("over takes one name and its values, as in over={'width': [0.5, 1]}")
    for assignment in typed:
        _set(options, name, assignment)
