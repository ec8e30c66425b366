"""What the calls return. The attributes are the keys of the command line's JSON."""

from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._basis import Basis, Numbers
from ._calls import warn
from ._record import Record, Result

Floats = NDArray[np.float64]
Counts = NDArray[np.int64]


class Verification(Record):
    """The same levels from independent engines."""

    engines: list[str]
    sizes_checked: int
    sizes_skipped: int
    largest_difference: float
    allowed: float
    transposed: bool
    """Two edges have one engine, which ran again on the transposed operator."""
    passed: bool


class Solved(Result):
    """What every solve says of itself."""

    _parts: ClassVar[dict[str, type[Record]]] = {"verification": Verification}

    parameters: dict[str, Any]
    model: Counts | None
    central_charge: float
    engine: str
    backend: str
    hardware: str
    stopped: bool
    verification: Verification | None = None

    def __init__(self, answer: _core.Answer) -> None:
        super().__init__(answer)
        if self.stopped:
            warn(["stopped at the time limit; the result holds only what was finished"])


class Size(Record):
    """The levels at one size. Trust them only if `converged`."""

    N: int
    dimension: int | None
    energies: Floats
    """Real parts, ascending. The transfer matrix has `eigenvalues` in their place."""
    imaginary: Floats
    """Only two edges have any but 0."""
    eigenvalues: Floats
    """By falling modulus."""
    errors: Floats
    converged: bool
    ill_conditioned: bool
    estimates: Floats | None = None
    """In a sequence, Δ(N) of each level."""
    grades: Counts | None = None
    """From the Bethe engine: the k of each level, as the engine built it."""


class Cell(Record):
    """An energy with fewer eigenvectors than levels."""

    level: int
    """The first of them, from 0."""
    multiplicity: int
    eigenvectors: int


class RepeatedLevel(Cell):
    """Levels that rounding cannot tell apart, with or without all their eigenvectors."""

    clear: bool
    """If false, rounding cannot tell this from a near miss."""
    energy: float
    """Their mean, which is far more accurate than any one of them."""
    imaginary: float
    error: float
    resolution: float
    """Levels up to so far apart would look the same."""


class Eigenvectors(Record):
    """How well `left`, `right` and `block` obey their relations."""

    side: Literal["left", "right", "both"]
    columns: int
    residual: float
    """The largest error of a column, as measured."""
    accurate: bool
    """Whether that is at most 1e-6."""


class Generators(Record):
    """A number for each generator."""

    e: Floats
    """For e₁ … e_{N−1}."""
    F: float | None
    """None for a fused boundary."""
    f0: float | None = None
    """With two edges."""
    energy: float
    """Their sum with the weights that they have in H."""


class Expectations(Generators):
    """The generators between the paired left and right eigenvectors of one level."""

    _parts: ClassVar = {"imaginary": Generators}

    error: float
    """An estimate for each of them."""
    multiplicity: int
    """Above 1, these are the means over so many levels that share one energy."""
    imaginary: Generators | None = None
    """With two edges, where levels can be complex."""


class Spectrum(Solved, Size):
    """One solve.

    The eigenvectors that were asked for have a column for each level, in the order of `states`, and
    are complex if a level is. If the last level cuts a Jordan cell, they take in the rest of it.

        H @ right = right @ block,    left.T @ H = block @ left.T,    left.T @ right = 1
    """

    _parts: ClassVar = Solved._parts | {
        "jordan": Cell,
        "repeated": RepeatedLevel,
        "eigenvectors": Eigenvectors,
        "expectations": Expectations,
    }

    jordan: list[Cell] | None = None
    """From the link engine, if it converged; and so is `repeated`."""
    repeated: list[RepeatedLevel] | None = None
    steps: int
    float_steps: int
    memory_bytes: int
    left: Numbers | None = None
    right: Numbers | None = None
    block: Numbers | None = None
    """The levels on its diagonal, and a 1 above it within each Jordan cell."""
    eigenvectors: Eigenvectors | None = None
    expectations: list[Expectations] | None = None
    """With `measure`, if the levels have converged."""
    vectors: Floats | None
    """For one side: a real column of unit length for each level. A complex pair has two that span
    its plane, and each level of a cell has the cell's eigenvector."""

    def __init__(self, answer: _core.Answer, basis: Basis | None = None) -> None:
        super().__init__(answer)
        self.vectors = None
        if basis is None:
            return
        self.block, self.left, self.right = basis
        self.vectors = basis.real_vectors(len(self.errors))
        if self.vectors is not None and self.imaginary.any():
            side = "left" if self.right is None else "right"
            cause = "some levels are complex, so their real `vectors` are no eigenvectors"
            warn([f"{cause}; `{side}` has those"])


class Forecast(Result):
    """What a solve would take. The time is on the CPU, to a factor of two or three."""

    dimension: int | None
    backend: str
    memory_bytes: int
    vectors: int
    seconds: float


class Level(Record):
    """One level of a conformal tower. Unless it is `resolved`, its numbers mean nothing."""

    weight: float
    """Δ + k."""
    error: float
    resolved: bool
    doubt: str | None
    k: int | None
    method: str
    order: int
    tower: int | None = None
    """With several towers: its place in `towers`, within which `k` counts."""
    predicted: float | None = None
    """With several towers: the predicted level at the same place in the order."""


class Character(Record):
    """The numbers of levels at k = 0, 1, …"""

    measured: Counts
    """As far as the count is complete. Empty if it is `by_construction`."""
    by_construction: bool
    """The Bethe engine is told how many states to find, so its counts are no evidence."""
    constructed: Counts
    """Those counts."""
    next_at_least: int
    levels_settled: int
    levels_followed: int
    verma: Counts
    predicted: Counts
    """`verma`, or for a Kac boundary that times 1 − q^rs."""
    finitized: Counts


class Tower(Record):
    """With two edges or a fused boundary: levels whose weights differ by whole numbers."""

    weight: float
    error: float
    counts: Counts
    """At k = 0, 1, …, as far as they are complete."""


class PredictedTower(Record):
    """The towers of theory whose weights differ by whole numbers, counted together."""

    weights: Floats
    counts: Counts


class Sequence(Result):
    """The sizes of one parity, and what they extrapolate to."""

    _parts: ClassVar = {
        "sizes": Size,
        "levels": Level,
        "character": Character,
        "towers": Tower,
        "predicted_towers": PredictedTower,
    }

    parity: Literal["even", "odd"]
    r: int | None
    s: int
    predicted: float
    """Δ from theory, for comparison only."""
    sizes: list[Size]
    levels: list[Level]
    """Empty with fewer than five sizes."""
    character: Character | None = None
    towers: list[Tower] | None = None
    """With two edges or a fused boundary, in place of `character`."""
    predicted_towers: list[PredictedTower] | None = None
    refusal: str | None = None
    """Why the engine has left out some size, if it has."""


class Weights(Solved, list[Sequence]):
    """A list with a sequence for each parity."""

    sequences: list[Sequence]

    def __init__(self, answer: _core.Answer, parts: list[_core.Answer]) -> None:
        super().__init__(answer)
        self.sequences = [Sequence(part) for part in parts]
        self.extend(self.sequences)


class CouplingSize(Record):
    """β(N)."""

    N: int
    dimension: int
    beta: float
    error: float
    projected: float | None
    """The same, if products of modes pass through low levels alone. The limit is taken of this."""


class Coupling(Solved):
    """The logarithmic coupling of a Jordan cell. Unless it is `resolved`, `beta` means nothing."""

    _parts: ClassVar = {"sizes": CouplingSize}

    s: int
    lower_s: int
    """The cell lies `level` above the weight Δ(1, lower_s)."""
    level: int
    sizes: list[CouplingSize]
    left_out: Counts
    """Sizes that did not converge, or at which a third level has the cell's energy."""
    converged: bool
    beta: float | None
    """The limit; None with fewer than five sizes."""
    error: float | None
    resolved: bool
    predicted: float
    """From theory, for comparison only."""
    exact: str | None
    """The same, as `fractions.Fraction` reads it; None if it needs more than 64 bits."""


class Energies(Result):
    """E(N) = N · bulk + boundary + O(1/N), and with u, minus the free energies."""

    bulk: float
    kac: float
    """Of the left edge."""
    robin: float
    """Of the right edge, with its seam."""
    left_robin: float | None = None
    """What a second Robin edge adds to `kac`."""
    boundary: float
    log_kappa_bulk: float | None = None
    log_kappa_kac: float | None = None
    log_kappa_robin: float | None = None


class KacEntry(Record):
    """One weight, and the sequence of sizes that realises it."""

    r: int
    s: int
    weight: float
    exact: str
    """As `fractions.Fraction` reads it."""
    w: int
    d: int
    parity: Literal["even", "odd", "both"]
    N: int
    finitized: Counts
    character: Counts


class KacTable(Result):
    """A model's Kac table, for a Robin or a Kac boundary."""

    _parts: ClassVar = {"entries": KacEntry}

    model: Counts
    central_charge: float
    central_charge_exact: str
    verma: Counts
    entries: list[KacEntry]


class MinimalCharacter(Record):
    """q^(weight − central_charge/24) times a series, in the minimal model M(m, m′)."""

    m: int
    m_prime: int
    r: int
    s: int
    central_charge: float
    weight: float
    series: Counts


class LogarithmicLimit(Result):
    """The limiting character, and a sequence of minimal models that tends to it."""

    _parts: ClassVar = {"sequence": MinimalCharacter}

    model: Counts
    central_charge: float
    weight: float
    exact: str
    series: Counts
    sequence: list[MinimalCharacter]


class LinkState(Record):
    """One state of the basis."""

    rank: int
    word: str
    pattern: str
    """( and ) are an arc, | a defect, b a boundary link, l one to the left, s into the seam."""


class States(Result):
    """Link states, in the order of every vector and matrix."""

    _parts: ClassVar = {"states": LinkState}

    N: int
    dimension: int
    states: list[LinkState]
