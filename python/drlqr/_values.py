"""Python's values as the two things that the C library takes: text, and arrays of doubles."""

import ctypes
import decimal
import numbers
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import Error

Doubles = NDArray[np.float64]
Entry = tuple[str, str | Doubles]  # a dotted key, and its value

_EXACT_INTEGERS = 2**53  # a double holds every integer up to this


def is_array(value: object) -> bool:
    """Whether it is an array of NumPy, JAX, pandas, SciPy's sparse module or the like."""
    dense = hasattr(value, "__array__") and not isinstance(value, np.generic)
    return dense or hasattr(value, "toarray")


def as_array(name: str, value: Any) -> NDArray[Any]:
    if np.ma.is_masked(value):
        raise Error(f"{name} has masked entries")
    try:
        array = np.asarray(value.toarray() if hasattr(value, "toarray") else value)
    except (TypeError, ValueError, RuntimeError) as cause:  # as from a value that JAX is tracing
        raise Error(f"{name} cannot be read as an array: {cause}") from cause
    if array.dtype.kind == "c":
        raise Error(f"{name} is complex, and must be real")
    return array


def fits_doubles(array: NDArray[Any]) -> bool:
    if array.dtype.kind in "iu":
        return bool(np.all((array >= -_EXACT_INTEGERS) & (array <= _EXACT_INTEGERS)))
    return bool(np.can_cast(array.dtype, np.float64))


def scalar_text(name: str, value: object) -> str:
    """A float becomes its shortest decimal. An integer, Fraction or Decimal stays exact."""
    if is_array(value) and (array := as_array(name, value)).ndim == 0:
        value = array.item()
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, numbers.Rational | decimal.Decimal):
        return str(value)
    if isinstance(value, numbers.Real):
        return repr(float(value))
    raise Error(f"{name} must be a real number or text, not {type(value).__name__}")


def list_text(name: str, value: object) -> str:
    """Nested lists, as an instance file has them."""
    if is_array(value):
        value = as_array(name, value).tolist()
    if isinstance(value, list | tuple):
        return "[" + ", ".join(list_text(name, entry) for entry in value) + "]"
    return scalar_text(name, value)


def assignments(name: str, value: object) -> list[str]:
    """Each "NAME=VALUE" or "NAME=A,B,C", from a mapping or from such strings."""
    if isinstance(value, Mapping):
        return [f"{key}={_joined(f'{name}.{key}', values)}" for key, values in value.items()]
    if isinstance(value, list | tuple):
        return [scalar_text(name, entry) for entry in value]
    return [scalar_text(name, value)]


def _joined(name: str, values: object) -> str:
    if is_array(values):
        values = as_array(name, values).tolist()
    if isinstance(values, Iterable) and not isinstance(values, str):
        return ",".join(scalar_text(name, value) for value in values)
    return scalar_text(name, values)


def entries(key: str, value: object) -> Iterator[Entry]:
    """A value taken apart into its text and its arrays, which are copied."""
    if is_array(value):
        array = as_array(key, value)
        if fits_doubles(array):
            yield key, np.array(array, dtype=np.float64, order="C")
        else:
            yield from entries(key, _plain(key, array))
    elif isinstance(value, Mapping | list | tuple) and not value:
        yield key, np.empty(0)
    elif isinstance(value, Mapping):
        for name, child in value.items():
            if not (isinstance(name, str) and name.isidentifier()):
                raise Error(f"{key} has the key {name!r}, which is not a name")
            if child is not None:
                yield from entries(f"{key}.{name}", child)
    elif isinstance(value, list | tuple):
        for index, child in enumerate(value):
            yield from entries(f"{key}.{index}", child)
    else:
        yield key, scalar_text(key, value)


def _plain(key: str, array: NDArray[Any]) -> object:
    if array.dtype.kind not in "iuOU":
        raise Error(f"{key} holds {array.dtype}; convert it to float64")
    return array.tolist()


def array_arguments(array: Doubles) -> tuple[object, ...]:
    """The rank, shape and values of a C-contiguous array."""
    shape = (ctypes.c_size_t * array.ndim)(*array.shape)
    return array.ndim, shape, array.ctypes.data_as(ctypes.POINTER(ctypes.c_double))
