"""The logarithmic coupling of a Jordan cell."""

from typing import TYPE_CHECKING, ClassVar

from .. import _core
from .._figures import Figure
from .._record import Record
from ..errors import _refusal
from ._common import Counts, Solved

if TYPE_CHECKING:
    from .._figures import Axes


class CouplingSize(Record):
    """The coupling at one size."""

    N: int
    """The number of bulk nodes."""
    dimension: int
    """The number of states."""
    beta: float
    """β(N)."""
    error: float
    """Its error."""
    projected: float | None
    """β(N) when products of modes pass through low levels alone. The limit is taken of this."""


class Coupling(Solved):
    """The logarithmic coupling of a Jordan cell. Its table has a row for each size."""

    _parts: ClassVar = {"sizes": CouplingSize}

    s: int
    """The cell lies at the weight Δ(1, s)."""
    lower_s: int
    """The label of the tower that the cell couples to."""
    level: int
    """How far the cell lies above the weight Δ(1, lower_s)."""
    sizes: list[CouplingSize]
    """The coupling at each size."""
    left_out: Counts
    """Sizes that did not converge, or at which a third level has the cell's energy."""
    converged: bool
    """Whether every size has converged."""
    beta: float | None
    """The limit, or None unless it is `resolved`."""
    error: float | None
    """The error of the limit."""
    resolved: bool
    """Whether the sizes support the limit."""
    predicted: float
    """The value from theory. It is only for comparison, and enters no fit."""
    exact: str | None
    """The same, as `fractions.Fraction` reads it, or None if it needs more than 64 bits."""

    def __init__(self, answer: _core.Answer, panels: str) -> None:
        super().__init__(answer)
        self._panels = panels

    def plot(self, *, ax: "Axes | None" = None) -> Figure:
        """Draws β(N) against 1/N, with its limit and the predicted value, on `ax` if given.

        Example:
            >>> rg.coupling((2, 3), s=5, max_n=16).plot().save("beta.svg")
        """
        if not self._panels:
            raise _refusal("max_n", "no size was measured", "allow more time, or raise max_n")
        return Figure(self._panels, ax)
