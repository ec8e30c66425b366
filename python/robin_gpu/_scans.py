"""The stores that `robin-gpu scan` writes."""

import os
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._calls import Call
from ._keywords import text
from ._record import Displayed

_TEXTS = {"boundary", "parity", "engine", "status", "missing"}
_COUNTS = {"w", "d", "s", "level"}


def _column(name: str, cells: list[str]) -> NDArray[Any]:
    if name in _TEXTS:
        return np.array(cells, dtype=str)
    if name == "resolved":
        return np.array([cell == "true" for cell in cells], dtype=bool)
    return np.array([cell or "nan" for cell in cells], np.int64 if name in _COUNTS else np.float64)


class Scan(Displayed, dict[str, NDArray[Any]]):
    """The columns of `robin-gpu report --format csv`, as `pandas.DataFrame` takes them.

    There is a row for each level of each sequence. A number that does not exist is NaN, and a
    `weight` means nothing unless it is `resolved`.
    """

    def __init__(self, answer: _core.Answer) -> None:
        rows = answer.rows
        for place, name in enumerate(answer.header):
            self[name] = _column(name, [row[place] for row in rows])
        self._show(answer)


def read_scan(*stores: str | os.PathLike[str], quiet: bool = False) -> Scan:
    """Merges the stores and all their shards, and extrapolates each sequence."""
    with Call({"quiet": quiet}) as call:
        answer = _core.read_scan([text(store, "a store's name") for store in stores], call)
    return Scan(answer)
