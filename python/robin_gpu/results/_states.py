"""Link states. Only their words are made at once, and every other form when it is first used."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, Final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._figures import Drawing
from .._record import Record, Result, Row
from .._tables import frame_of
from ..errors import _refusal

if TYPE_CHECKING:
    import pandas as pd

_MOST_DRAWN = 1000


class LinkState(Record):
    """One state of the basis."""

    rank: int
    """Its place in every vector and matrix, counted from 0."""
    word: str
    """Its bits, with node 1 first."""
    pattern: str
    """A sign for each node. `(` and `)` are an arc, `|` is a defect, `b` a link to the boundary,
    `l` one to the left boundary, and `s` a line into the seam."""


class States(Result):
    """Link states, in the order of every vector and matrix. Its table has a row for each."""

    DEFECT: Final = -1
    """In `partners`, a defect."""
    EDGE: Final = -2
    """A link to the right edge."""
    LEFT_EDGE: Final = -3
    """A link to the left edge."""
    SEAM: Final = -4
    """A line into the seam."""

    N: int
    """The number of bulk nodes."""
    dimension: int
    """The number of states in the whole sector."""
    words: NDArray[np.int64]
    """The word of each state, with node 1 as the lowest bit. They ascend."""

    def __init__(self, keywords: "_core.Keywords") -> None:
        answer, words, self._first = _core.states(keywords)
        self.words = words.view(np.int64)  # NumPy would compare uint64 with an int as doubles
        super().__init__(answer)
        self._keywords = keywords

    @cached_property
    def bits(self) -> NDArray[np.int8]:
        """The words as zeros and ones, with a row for each state and a column for each node."""
        as_bytes = self.words.astype("<i8", copy=False).view(np.uint8).reshape(-1, 8)
        return np.unpackbits(as_bytes, axis=1, count=self.N, bitorder="little").view(np.int8)

    @cached_property
    def partners(self) -> NDArray[np.int8]:
        """A row for each state, with the node at the other end of each node's arc, from 0.

        A line has `DEFECT`, `EDGE`, `LEFT_EDGE` or `SEAM` in its place, which are negative.
        """
        return _core.state_partners(self._keywords, self.words.view(np.uint64)).reshape(-1, self.N)

    @cached_property
    def patterns(self) -> NDArray[np.str_]:
        """The `LinkState.pattern` of each state."""
        signs = np.frombuffer(b")(slb|", np.uint8)  # the lines are at their negative places
        opens = self.partners > np.arange(self.N, dtype=np.int8)
        return self._texts(signs[np.where(self.partners < 0, self.partners, opens)])

    def index(self, words: ArrayLike) -> NDArray[np.int64]:
        """The ranks of words, of patterns or of texts of bits, in the shape that those have.

        Example:
            >>> basis = rg.states(rg.Sector("0.6pi"), 4)
            >>> basis.index(["()()", "b()b"]).tolist(), int(basis.index(12))
            ([1, 4], 5)
        """
        given = np.asarray(words)
        if given.dtype.kind == "O":  # as in a column of pandas
            given = np.array(given.tolist())
        flat = given.reshape(-1)
        if given.dtype.kind in "iu" or given.size == 0:
            ranks = _core.word_ranks(self._keywords, flat.astype(np.uint64))
        elif given.dtype.kind == "U" and np.all(np.char.str_len(flat) == self.N):
            signs = flat.astype(f"U{self.N}").view(np.uint32).clip(max=127).astype(np.uint8)
            ranks = _core.pattern_ranks(self._keywords, signs)
        else:
            cause = f"these are neither whole numbers nor texts of {self.N} signs"
            raise _refusal("words", cause, "take words or patterns from this basis")
        return ranks.reshape(given.shape)

    @cached_property
    def states(self) -> list[LinkState]:
        """An object for each state. For many states, the arrays are far quicker and smaller."""
        return [LinkState(row) for row in self._rows()]

    def plot(self) -> Drawing:
        """Draws the states, each above its rank.

        Example:
            >>> rg.states(rg.Sector("0.6pi", w=2), 4).plot().save("states.svg")
        """
        if len(self.words) > _MOST_DRAWN:
            cause = f"{len(self.words)} states are too many to draw"
            raise _refusal("limit", cause, f"give `states` a limit of up to {_MOST_DRAWN}")
        return Drawing(_core.draw_states(self._keywords))

    def to_frame(self) -> "pd.DataFrame":
        """A pandas table with the `rank`, the `word` and the `pattern` of each state.

        Example:
            >>> rg.states(rg.Sector("0.6pi"), 4, limit=2).to_frame()
               rank  word pattern
            0     0  1100    (())
            1     1  1010    ()()
        """
        return frame_of(self._columns())

    def _texts(self, letters: NDArray[np.integer[Any]]) -> NDArray[np.str_]:
        return letters.astype(np.uint32).reshape(-1).view(f"U{self.N}")

    def _columns(self) -> dict[str, NDArray[Any]]:
        return {
            "rank": np.arange(self._first, self._first + len(self.words)),
            "word": self._texts(self.bits + np.int8(ord("0"))),
            "pattern": self.patterns,
        }

    def _rows(self) -> list[Row]:
        columns = self._columns()
        rows = zip(*(column.tolist() for column in columns.values()), strict=True)
        return [dict(zip(columns, row, strict=True)) for row in rows]

    def _document(self) -> object:
        return {**self._fields, "states": self._rows()}
