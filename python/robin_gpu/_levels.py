"""The levels at one size."""

import os
from typing import TYPE_CHECKING, Literal

from . import _core
from ._basis import Basis
from ._calls import Call, Options
from ._keywords import Angle
from ._sector import Sector, at
from .results import Forecast, Spectrum

if TYPE_CHECKING:
    from typing_extensions import Unpack


def spectrum(
    sector: Sector,
    N: int,
    *,
    vectors: Literal["left", "right", "both"] | None = None,
    verify: bool = False,
    checkpoint: str | os.PathLike[str] | None = None,
    checkpoint_every: float | str | None = None,
    **options: "Unpack[Options]",
) -> Spectrum:
    """The lowest energies of H on N nodes.

    vectors: "right" for Hv = Ev, "left" for vH = Ev, or "both" for pairs of them.
    verify: repeat the solve with an independent engine.
    checkpoint: a file to go on from. It is saved every ten minutes, and on Ctrl-C.
    options: see `Options`.
    """
    given = at(sector, N=N, vectors=vectors, verify=verify)
    given |= at(sector, checkpoint=checkpoint, checkpoint_every=checkpoint_every)
    with Call(options) as call:
        answer, block, left, right = _core.spectrum(given | call.keywords, call)
    return Spectrum(answer, Basis.from_flat(block, left, right))


def forecast(
    sector: Sector,
    N: int,
    *,
    vectors: Literal["left", "right", "both"] | None = None,
    ranks: int | None = None,
    **options: "Unpack[Options]",
) -> Forecast:
    """The memory and time of that `spectrum`; with `ranks`, for robin-gpu-mpi."""
    with Call(options) as call:
        answer = _core.forecast(at(sector, N=N, vectors=vectors, ranks=ranks) | call.keywords, call)
    return Forecast(answer)


def transfer(
    sector: Sector, N: int, *, u: Angle | None = None, **options: "Unpack[Options]"
) -> Spectrum:
    """The leading `eigenvalues` of the transfer matrix D(u). By default u is λ/3."""
    with Call(options) as call:
        answer = _core.transfer(at(sector, N=N, u=u) | call.keywords, call)
    return Spectrum(answer)
