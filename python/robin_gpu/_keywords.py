"""Python values as they would be typed on the command line, which has the one parser."""

import contextlib
import itertools
import numbers
import os
from collections.abc import Iterable, Mapping, Set
from types import EllipsisType

import numpy as np

from .errors import _refusal

Angle = float | str
"""Radians, or a text such as "0.6pi", "3pi/5" or "108deg"."""

Angles = Angle | Iterable[Angle]
"""One, several, or a text such as "0.1pi:0.9pi:0.1pi"."""

Bonds = Iterable[float | EllipsisType] | str | os.PathLike[str]
"""A coupling for each bond, a list that ends in `...` and so repeats, or a file as "@name"."""
FileName = str | os.PathLike[str]

Integers = int | str | Iterable[int]
"""One, several, or a text such as "2:16"."""

Labels = float | str | Iterable[float | str]
"""Kac labels, whole or halves: 1.5, "3/2", several, or a text such as "-7/2:7/2:1/2"."""

_EXTENDED = {"lambda", "xi", "alpha", "left_xi", "left_alpha", "beta12", "u"}
_MOST_ITEMS = 1_000_000
_EXACT = 2**53  # doubles hold every whole number up to this


def text(value: object, name: str) -> bytes:
    """A text or a file's name. The system would take a zero byte for its end."""
    if isinstance(value, str | bytes | os.PathLike):
        with contextlib.suppress(UnicodeError):
            if b"\0" not in os.fsencode(value):
                return os.fsencode(value)
    raise _refusal(name, f"{name} is {value!r}", "it must be a printable text")


def _single(name: str, value: object) -> bytes:
    if name == "bonds" and (value is ... or isinstance(value, os.PathLike)):
        return b"..." if value is ... else b"@" + text(value, name)
    if isinstance(value, str | bytes | os.PathLike):
        return text(value, name)
    if isinstance(value, bool | np.bool_):
        return b"true" if value else b"false"
    if isinstance(value, numbers.Integral):
        return b"%d" % max(-(10**30), min(int(value), 10**30))  # far beyond any that is accepted
    if isinstance(value, numbers.Real):
        if float(value).is_integer() and abs(float(value)) <= _EXACT:
            return b"%d" % float(value)  # pandas makes 2.0 of a count
        # These are read in extended precision first, so the shortest text might round elsewhere.
        return b"%.25g" % float(value) if name in _EXTENDED else b"%r" % float(value)
    raise _refusal(name, f"{name} is {value!r}", "it must be a real number or a text")


def _pair(name: str, value: object) -> bytes:
    parts = value if isinstance(value, tuple | list) and len(value) == 2 else [value]
    return b",".join(_single(name, part) for part in parts)


def _typed(name: str, value: object) -> bytes:
    if name == "bonds" and isinstance(value, Set):
        raise _refusal(name, "bonds are a set, which has no order", "give a list")
    if name == "bonds" and hasattr(value, "__array__"):  # a table would iterate over its labels
        value = np.squeeze(np.asarray(value))
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        return _single(name, value)
    # Each of several models is itself a pair.
    read = _pair if name == "model" else _single
    items = [read(name, item) for item in itertools.islice(value, _MOST_ITEMS + 1)]
    if not 0 < len(items) <= _MOST_ITEMS:
        raise _refusal(name, f"{name} is empty or too long", f"give from 1 to {_MOST_ITEMS} values")
    return b", ".join(items)


def keywords(values: Mapping[str, object]) -> dict[str, bytes]:
    """Leaves out those that are None."""
    given = {name.removesuffix("_"): value for name, value in values.items() if value is not None}
    return {name.replace("_", "-"): _typed(name, value) for name, value in given.items()}


def file_name(value: object, name: str) -> bytes | None:
    """As `text`, for a file that may be left out."""
    return None if value is None or value is False else text(value, name)
