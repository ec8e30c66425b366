"""The levels at one size."""

from typing import TYPE_CHECKING, ClassVar, Literal, NoReturn

from .. import _core
from .._record import Record, Row
from .._tables import frame_of_table
from ._common import Counts, Floats, Numbers, Solved

if TYPE_CHECKING:
    import pandas as pd


class Size(Record):
    """The levels at one size. Trust them only if `converged`. Each is a row of its table."""

    N: int
    """The number of bulk nodes."""
    dimension: int | None
    """The number of states, or None beyond 2⁶³."""
    energies: Floats
    """The real parts, ascending. The transfer matrix has `eigenvalues` in their place."""
    imaginary: Floats
    """The imaginary parts. Only two Robin edges or couplings of your own give any but 0."""
    eigenvalues: Floats
    """Those of the transfer matrix, by falling modulus."""
    errors: Floats
    """The error of each level."""
    converged: bool
    """Whether every level has reached the tolerance."""
    ill_conditioned: bool
    """Whether some level has far fewer digits than usual."""
    reduced: Floats | None = None
    """From `transfer`, the eigenvalues of D/κ̃₀, which remain where the factor κ̃₀ vanishes."""
    reduced_errors: Floats | None = None
    """The error of each of those."""
    estimates: Floats | None = None
    """In a sequence, the finite-size weight Δ(N) of each level."""
    estimate_errors: Floats | None = None
    """The error that each of those has from its energy."""
    grades: Counts | None = None
    """From the Bethe engine, the height k of each level in its tower, as the engine built it."""

    _table: str  # that of its sequence

    def _frame(self) -> "pd.DataFrame":
        frame = frame_of_table(self._table)
        return frame[frame["N"] == self.N].reset_index(drop=True)


class Cell(Record):
    """A Jordan cell: an energy with fewer eigenvectors than levels."""

    level: int
    """The first level that has this energy, counted from 0."""
    multiplicity: int
    """How many levels have it."""
    eigenvectors: int
    """How many eigenvectors they have."""


class RepeatedLevel(Cell):
    """Levels that rounding cannot tell apart, with or without all their eigenvectors."""

    clear: bool
    """If false, these may be distinct levels that lie very close together."""
    energy: float
    """Their mean, which is far more accurate than any one of them."""
    imaginary: float
    """The imaginary part of the mean."""
    error: float
    """The error of the mean."""
    resolution: float
    """Levels up to so far apart would look the same."""


class Eigenvectors(Record):
    """How well `left`, `right` and `block` obey their relations."""

    side: Literal["left", "right", "both"]
    """The vectors that were asked for."""
    columns: int
    """How many there are on each side."""
    residual: float
    """The largest error of a column, as measured."""
    accurate: bool
    """Whether the residual is at most 1e-6."""


class Generators(Record):
    """A number for each generator. Its table has a row for each."""

    e: Floats
    """Those of e₁ … e_{N−1}."""
    F: float | None
    """That of the right edge, or None for a fused boundary."""
    f0: float | None = None
    """That of the left edge, if it is a Robin edge."""
    energy: float
    """Their sum with the weights that they have in H."""

    def _by_name(self) -> Row:
        bonds = {f"e{bond}": value for bond, value in enumerate(self.e, start=1)}
        named = {"f0": self.f0} | bonds | {"F": self.F}
        return {name: value for name, value in named.items() if value is not None}

    def _rows(self) -> list[Row]:
        return [{"generator": name, "value": value} for name, value in self._by_name().items()]


class Expectations(Generators):
    """The generators between the paired left and right eigenvectors of one level."""

    _parts: ClassVar = {"imaginary": Generators}

    error: float
    """An estimate of the error of each of them."""
    multiplicity: int
    """If this is above 1, they are means over so many levels that share one energy."""
    imaginary: Generators | None = None
    """Their imaginary parts, if this chain can have complex levels."""

    def _rows(self) -> list[Row]:
        rows = super()._rows()
        for row in rows:
            if self.imaginary is not None:
                row["imaginary"] = self.imaginary._by_name()[row["generator"]]
            row["error"] = self.error
        return rows


class Shares(Record):
    """A number for each place that a node can lead to. Its table has a row for each such pair."""

    arcs: Floats
    """A symmetric matrix, whose [i, j] is for an arc between the nodes i and j, counted from 0."""
    edge: Floats
    """For the link of each node to the right edge."""
    defect: Floats
    """For each node as a defect."""
    seam: Floats
    """For the line of each node into the seam."""
    left_edge: Floats | None = None
    """For the link of each node to the left edge, if that is a Robin edge."""

    def _rows(self) -> list[Row]:
        lines = [key for key in ("left_edge", "defect", "edge", "seam") if key in self._fields]
        rows: list[Row] = []
        for node, arcs in enumerate(self.arcs):
            others = range(1 - node % 2, len(arcs), 2)
            rows += [{"node": node, "to": "node", "partner": j, "share": arcs[j]} for j in others]
            rows += [{"node": node, "to": key, "share": self._fields[key][node]} for key in lines]
        return rows


class Connectivity(Shares):
    """Where the nodes lead in one level: sums of `left * right` over the link states.

    Those of each node add up to 1. They are probabilities only in a ground state in which no loop
    weight and no coupling is negative.
    """

    _parts: ClassVar = {"imaginary": Shares}

    error: float
    """An estimate of the error of each share."""
    multiplicity: int
    """If this is above 1, they are means over so many levels that share one energy."""
    imaginary: Shares | None = None
    """Their imaginary parts, if this chain can have complex levels."""


class DefectSector(Record):
    """One of the sectors with defects between two given edges."""

    d: int
    """The number of defects."""
    left_links: Literal["even", "odd"]
    """The parity of the links to the left edge."""


class Spectrum(Solved, Size):
    """One solve, from `spectrum` or `transfer`. Its table has a row for each level.

    The eigenvectors have a row for each state, in the order of `states`, and a column for each
    level. They are complex if a level is. If the last level cuts a Jordan cell, they take in the
    rest of it. They obey these relations::

        H @ right = right @ block,    left.T @ H = block @ left.T,    left.T @ right = 1
    """

    _parts: ClassVar = Solved._parts | {
        "jordan": Cell,
        "repeated": RepeatedLevel,
        "eigenvectors": Eigenvectors,
        "expectations": Expectations,
        "connectivity": Connectivity,
        "reducible_into": DefectSector,
    }

    jordan: list[Cell] | None = None
    """The Jordan cells among the levels, if the link engine has converged."""
    repeated: list[RepeatedLevel] | None = None
    """Every energy that several levels share, under the same condition."""
    steps: int
    """How many products with the operator the solve took."""
    float_steps: int
    """How many of them were in single precision."""
    memory_bytes: int
    """The peak memory, as it was forecast."""
    left: Numbers | None = None
    """The left eigenvectors, if they were asked for."""
    right: Numbers | None = None
    """The right eigenvectors, if they were asked for."""
    block: Numbers | None = None
    """A matrix with the levels on its diagonal, and a 1 above it within each Jordan cell."""
    eigenvectors: Eigenvectors | None = None
    """How accurate those three are."""
    expectations: list[Expectations] | None = None
    """Those of each level, with `measure=True` and if the levels have converged."""
    connectivity: list[Connectivity] | None = None
    """That of each level, with `connectivity=True` and under the same condition."""
    reducible_into: list[DefectSector] | None = None
    """With two edges at a special β₁₂, the sectors whose levels are all among this one's."""
    reducible_beta12: float | None = None
    """With defects between two edges, the β₁₂ at which the sector without has all these levels."""

    def __init__(self, answer: _core.Answer, flat: tuple[Numbers, Numbers, Numbers]) -> None:
        super().__init__(answer)
        del self.__dict__["vectors"]  # the JSON's count, which would pass for eigenvectors
        if self.eigenvectors is None:
            return
        # The matrices share the memory of the library's arrays, which go column by column.
        block, *sides = flat
        columns, kind = self.eigenvectors.columns, complex if block.imag.any() else float
        self.block = (block if kind is complex else block.real.copy()).reshape(columns, -1).T
        self.left, self.right = (
            side.view(kind).reshape(columns, -1).T if side.size else None for side in sides
        )

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> NoReturn:
            advice = "; the eigenvectors are `right` and `left`" if name == "vectors" else ""
            raise AttributeError(f"a Spectrum has no attribute '{name}'{advice}")
