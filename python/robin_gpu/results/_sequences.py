"""Sequences of sizes, and the conformal weights that they give."""

import math
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from .. import _core
from .._record import Record, Row, Tabulated
from .._tables import frame_of_table
from ..errors import _refusal
from ._common import Counts, Floats, Solved
from ._levels import DefectSector, Size

if TYPE_CHECKING:
    import pandas as pd

_Table = Literal["weights", "sizes"]


class Level(Record):
    """One level of a conformal tower. Unless it is `resolved`, its weight and error are NaN."""

    weight: float
    """Its conformal weight Δ + k, extrapolated to infinite size."""
    error: float
    """The error of the weight."""
    resolved: bool
    """Whether the sizes support the extrapolation."""
    doubt: str | None
    """If they do not, why."""
    k: int | None
    """Its height in the tower, if that is a whole number within the errors."""
    method: str
    """How it was extrapolated."""
    order: int
    """How many terms of the series in 1/N the sizes fix."""
    tower: int | None = None
    """With several towers, the place of its own in `towers`."""
    predicted: float | None = None
    """The sequence's prediction plus k; with several towers, the predicted weight of its place."""

    def _converted(self, key: str, value: Any) -> Any:  # noqa: ANN401
        return math.nan if value is None and key in ("weight", "error") else value


class Character(Record):
    """The numbers of levels at k = 0, 1, … Its table has a row for each k."""

    measured: Counts
    """The measured counts, as far as they are complete. Empty if `by_construction`."""
    by_construction: bool
    """The Bethe engine is told how many states to find, so its counts are no evidence."""
    constructed: Counts
    """The counts of the Bethe engine."""
    next_at_least: int
    """How many levels were seen at the first k that is not complete."""
    levels_settled: int
    """How many of the lowest levels have a k."""
    levels_followed: int
    """How many levels were followed from size to size."""
    verma: Counts
    """The counts of a Verma module, which are the numbers of partitions of k."""
    predicted: Counts
    """The same, or for a Kac boundary the same series times 1 − q^rs."""
    finitized: Counts
    """The predicted counts at the largest size."""

    def _rows(self) -> list[Row]:
        found = "constructed" if self.by_construction else "measured"
        series = {key: self._fields[key] for key in (found, "predicted", "finitized")}
        return [
            {"k": k} | {key: terms[k] if k < len(terms) else None for key, terms in series.items()}
            for k in range(max(map(len, series.values())))
        ]


class Tower(Record):
    """Levels whose weights differ by whole numbers, with two edges or a fused boundary."""

    weight: float
    """The lowest of those weights."""
    error: float
    """Its error."""
    counts: Counts
    """The numbers of levels at k = 0, 1, …, as far as they are complete."""


class PredictedTower(Record):
    """The towers of theory whose weights differ by whole numbers, counted together."""

    weights: Floats
    """The lowest weight of each."""
    counts: Counts
    """Their numbers of levels at k = 0, 1, …"""


class _Extrapolated(Tabulated):
    """Has a table of weights, and one of the sizes that gave them."""

    def __init__(self, answer: _core.Answer) -> None:
        super().__init__(answer)
        self._sizes = answer.sizes

    def to_frame(self, table: _Table = "weights") -> "pd.DataFrame":
        """A pandas table with a row for each weight; with "sizes", for each level at each size.

        Example:
            >>> (even,) = rg.weights(rg.Sector("0.6pi", w=3, d=1), parity="even", max_n=18)
            >>> even.to_frame()[["level", "weight", "resolved"]].round(4)
               level  weight  resolved
            0      0  -0.125      True
            >>> even.to_frame("sizes").N.tolist()
            [2, 4, 6, 8, 10, 12, 14, 16, 18]
        """
        if table not in ("weights", "sizes"):
            raise _refusal("table", f"there is no table {table!r}", 'give "weights" or "sizes"')
        return frame_of_table(self._table if table == "weights" else self._sizes)


class Sequence(_Extrapolated):
    """The sizes of one parity, and the weights that they extrapolate to."""

    _parts: ClassVar = {
        "sizes": Size,
        "levels": Level,
        "character": Character,
        "towers": Tower,
        "predicted_towers": PredictedTower,
        "reducible_into": DefectSector,
    }

    parity: Literal["even", "odd"]
    """The parity of N."""
    r: float | None
    """The Kac label r, an `int` or a half. None if fused, with two edges, and at a generic α."""
    s: float
    """The Kac label s, an `int` or a half."""
    predicted: float
    """The lowest weight from theory. It is only for comparison, and enters no fit."""
    sizes: list[Size]
    """The levels at each size."""
    levels: list[Level]
    """The extrapolated weights. Empty with fewer than five sizes."""
    character: Character | None = None
    """The numbers of levels in the tower, if several levels were asked for."""
    towers: list[Tower] | None = None
    """With two edges or a fused boundary, these take the place of `character`."""
    predicted_towers: list[PredictedTower] | None = None
    """What theory expects of those towers."""
    reducible_into: list[DefectSector] | None = None
    """With two edges at a special β₁₂, the sectors whose levels are all among this one's."""
    reducible_beta12: float | None = None
    """With defects between two edges, the β₁₂ at which the sector without has all these levels."""
    refusal: str | None = None
    """Why the engine has left out some size, if it has."""
    boundary_energy: float | None = None
    """From `extrapolate`, if it was given, or if it was fitted and is resolved."""
    boundary_energy_error: float | None = None
    """Its error, which those of the weights include."""

    def __init__(self, answer: _core.Answer) -> None:
        super().__init__(answer)
        for size in self.sizes:
            size._table = self._sizes


class Weights(_Extrapolated, Solved, list[Sequence]):
    """A list with a `Sequence` for each parity, from `weights` or `transfer_weights`."""

    sequences: list[Sequence]
    """The same list."""

    def __init__(self, answer: _core.Answer, parts: list[_core.Answer]) -> None:
        super().__init__(answer)
        self.sequences = [Sequence(part) for part in parts]
        self.extend(self.sequences)
