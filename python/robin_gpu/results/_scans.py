"""What a scan has done, and what its store holds."""

import json
import os
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from .. import _core
from .._record import Displayed, Exportable, Result, Typeset
from .._tables import arrays_of_table, frame_of_table

if TYPE_CHECKING:
    import pandas as pd


class ScanSummary(Result):
    """What one call of `scan` has done. `read_scan` and `plot` take it for its store's name."""

    store: str
    """The file that was written. A shard has one of its own."""
    points: int
    """How many points the grid has."""
    left_out: int
    """How many of them no job could serve. A warning names them."""
    solves: int
    """How many sizes there are to solve, in this shard."""
    solved: int
    """How many of those this call has solved."""
    put_off: int
    """How many found too little memory, and are left for a later call."""
    sequences: dict[str, int]
    """How many sequences of sizes have each status, such as "ok" or "unresolved"."""
    stopped: bool
    """Whether the time limit cut the scan short."""

    def __init__(self, answer: _core.Answer, name: bytes) -> None:
        super().__init__(answer)
        self._name = os.fsdecode(name)

    def __fspath__(self) -> str:
        return self._name


class Scan(Displayed, Exportable, Typeset, dict[str, NDArray[Any]]):
    """The columns of `robin-gpu report --format csv`, as a dict of NumPy arrays.

    A number that does not exist is NaN, and so is a `weight` that is not `resolved`. An `energy`
    means nothing unless it is `converged`.

    Example:
        >>> store = rg.scan("scan.db", lambda_="0.6pi", max_n=14)
        >>> rg.read_scan(store)["parity"].tolist()
        ['even', 'odd']
    """

    def __init__(self, report: _core.Report, keywords: "_core.Keywords") -> None:
        answer = report.table(keywords)
        self._table, self._latex = answer.table, answer.latex
        self.update(arrays_of_table(self._table))
        self._show(answer)
        # The JSON is far larger than the table, so it is made only on request, or for a pickle.
        self._report: _core.Report | str = report

    def to_frame(self) -> "pd.DataFrame":
        """The same columns as a pandas table.

        Example:
            >>> store = rg.scan("scan.db", lambda_="0.6pi", max_n=14)
            >>> rg.read_scan(store).to_frame().resolved.tolist()
            [True, True]
        """
        return frame_of_table(self._table)

    def _json(self) -> str:
        return self._report if isinstance(self._report, str) else self._report.json()

    def _document(self) -> object:
        return json.loads(self._json())

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_report": self._json()}
