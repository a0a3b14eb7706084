"""From what users pass to what the extension takes."""

import json
import os
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def numbers(values: ArrayLike, name: str, *, infinite: bool = False) -> Array:
    """The values in double precision and in one piece of memory. NaN is refused."""
    if isinstance(values, np.ma.MaskedArray) and np.any(values.mask):
        raise ValueError(f"{name} has masked values")
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} must be an array of numbers: {error}") from None
    if array.dtype.kind not in "fiu":
        raise ValueError(f"{name} must hold real numbers, not {array.dtype}")
    array = np.require(array, np.float64, ["C", "A"])
    is_bad = np.isnan(array) if infinite else ~np.isfinite(array)
    if is_bad.any():
        place = tuple(int(index) for index in np.argwhere(is_bad)[0])
        raise ValueError(f"{name}{list(place) or ''} is {array[place]}")
    return array


def line(values: ArrayLike, name: str) -> Array:
    """The same for values along one axis."""
    array = numbers(values, name)
    if array.ndim != 1:
        raise ValueError(f"{name} must have one axis, and its shape is {array.shape}")
    return array


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, range):
        return list(value)
    raise ValueError(f"expected numbers, text, lists or dicts, and found {value!r}")


def text(value: object) -> str:
    """JSON, which is YAML too, with a line for each value so that errors can name one."""
    try:
        return json.dumps(value, default=_plain, allow_nan=False, ensure_ascii=False, indent=1)
    except TypeError as error:
        raise ValueError(str(error)) from None


def options(**values: object) -> str:
    """The options of a call. A whole number may be written as 1e3, and a limit may be infinite."""
    for name, value in values.items():
        if name in ("cells", "order", "threads") and value is not None:
            number = numbers(np.asarray(value), name)
            if number.ndim or number < 1 or number % 1:
                raise ValueError(f"{name} must be a positive whole number, not {value!r}")
            values[name] = int(number)
    if values.get("max_work") == np.inf:
        values["max_work"] = 1e300
    return text(values)
