"""What the results of several calls share."""

from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._calls import warn
from .._record import Record, Result, Tabulated

Floats = NDArray[np.float64]
"""An array of real numbers."""
Numbers = NDArray[Any]
"""An array of doubles, or of complex ones if some level is complex."""
Counts = NDArray[np.int64]
"""An array of whole numbers."""


class Verification(Record):
    """The same levels from independent engines, with `verify=True`."""

    engines: list[str]
    """The engines that did the checking."""
    sizes_checked: int
    """How many sizes they solved again."""
    sizes_skipped: int
    """How many sizes were beyond their reach."""
    largest_difference: float
    """The largest difference between two values of one energy."""
    allowed: float
    """The sum of the two stated errors of that energy."""
    transposed: bool
    """Two edges have only one engine, which then ran again on the transposed operator."""
    passed: bool
    """Whether every difference is within its errors."""


class Solved(Tabulated):
    """What every solve says of itself."""

    _parts: ClassVar[dict[str, type[Record]]] = {"verification": Verification}

    parameters: dict[str, Any]
    """Those of the sector and of the solver. Angles are in radians."""
    model: Counts | None
    """The pair (p, p′), if λ is that of a model LM(p, p′)."""
    central_charge: float
    """The central charge c."""
    engine: str
    """The engine that found the levels."""
    backend: str
    """Where it ran: "cpu" or "cuda"."""
    hardware: str
    """The name of that hardware."""
    stopped: bool
    """Whether the time limit cut the job short."""
    verification: Verification | None = None
    """The outcome of `verify=True`."""

    def __init__(self, answer: _core.Answer) -> None:
        super().__init__(answer)
        if self.stopped:
            warn(["stopped at the time limit; the result holds only what was finished"])


class Forecast(Result):
    """What a job would take, from `forecast` or `dry_run=True`."""

    dimension: int | None
    """The number of states, for a job of one size."""
    backend: str
    """Where it would run: "cpu" or "cuda"."""
    memory_bytes: int
    """The peak memory of each process."""
    vectors: int
    """How many vectors of doubles it would hold, for a job of one size."""
    seconds: float
    """The time on the CPU, good to a factor of two or three."""
    points: int
    """For a scan, how many points its grid has."""
    solves: int
    """For a scan, how many sizes this shard has to solve."""
    ranks: int
    """With `ranks`, their number. The attributes below are then those of the worst rank."""
    vector_bytes: int
    """Its share of one vector."""
    buffer_bytes: int
    """Its buffers for the traffic."""
    received_bytes: int
    """What it receives in one step of doubles."""
    sent_bytes: int
    """What it sends in one such step."""
