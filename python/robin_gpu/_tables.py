"""The library's typed tables as NumPy arrays and as data frames."""

import json
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import pandas as pd


def frame_of(table: list[dict[str, Any]] | Mapping[str, Any]) -> "pd.DataFrame":
    """Of rows, or of columns. pandas takes long to import, so that waits until it is needed."""
    import pandas as pd

    return pd.DataFrame(table if isinstance(table, list) else dict(table))


def _array(kind: str, cells: list[Any]) -> NDArray[Any]:
    if kind == "text":
        return np.array([cell or "" for cell in cells], str)
    if kind == "whole" and None not in cells:
        return np.array(cells, np.int64)
    return np.array(cells, bool if kind == "truth" else np.float64)


def arrays_of_table(table: str) -> dict[str, NDArray[Any]]:
    """A number that does not exist is NaN, and such a text is empty."""
    return {name: _array(**column) for name, column in json.loads(table).items()}


def frame_of_table(table: str) -> "pd.DataFrame":
    """Whole numbers stay whole, even where some do not exist."""
    import pandas as pd

    def series(kind: str, cells: list[Any]) -> object:
        if kind == "whole" and None in cells:
            return pd.array(cells, dtype="Int64")
        return cells if kind in ("text", "list") else _array(kind, cells)

    return frame_of({name: series(**column) for name, column in json.loads(table).items()})
