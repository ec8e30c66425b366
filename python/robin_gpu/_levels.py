"""The levels at one size."""

import contextlib
import os
from typing import TYPE_CHECKING, Literal

from . import _core
from ._basis import Basis
from ._calls import Call, Options
from ._keywords import Angle, text
from ._sector import Sector, at
from ._signals import exiting_on_signals
from .results import Forecast, Spectrum

if TYPE_CHECKING:
    from typing_extensions import Unpack


def spectrum(
    sector: Sector,
    N: int,
    *,
    vectors: Literal["left", "right", "both"] | None = None,
    measure: bool = False,
    verify: bool = False,
    checkpoint: str | os.PathLike[str] | Literal[False] | None = None,
    checkpoint_every: float | str | None = None,
    **options: "Unpack[Options]",
) -> Spectrum:
    """The lowest energies of H on N nodes.

    vectors: "right" for Hv = Ev, "left" for vH = Ev, or "both" for pairs of them.
    measure: also give the `expectations` of the generators for each level.
    verify: repeat the solve with an independent engine.
    checkpoint: a file to go on from. It is saved every ten minutes, on Ctrl-C, and on a
        scheduler's signal, which then ends the program with status 3.
    options: see `Options`.
    """
    given = at(sector, N=N, vectors=vectors, measure=measure, verify=verify)
    file = None if checkpoint is None or checkpoint is False else text(checkpoint, "checkpoint")
    given |= at(sector, checkpoint=file, checkpoint_every=checkpoint_every)
    with Call(options) as call, exiting_on_signals() if file else contextlib.nullcontext():
        answer, block, left, right = _core.spectrum(given | call.keywords, call)
    return Spectrum(answer, Basis.from_flat(block, left, right))


def forecast(
    sector: Sector,
    N: int,
    *,
    vectors: Literal["left", "right", "both"] | None = None,
    measure: bool = False,
    ranks: int | None = None,
    **options: "Unpack[Options]",
) -> Forecast:
    """The memory and time of that `spectrum`; with `ranks`, for robin-gpu-mpi."""
    given = at(sector, N=N, vectors=vectors, measure=measure, ranks=ranks)
    with Call(options) as call:
        answer = _core.forecast(given | call.keywords, call)
    return Forecast(answer)


def transfer(
    sector: Sector, N: int, *, u: Angle | None = None, **options: "Unpack[Options]"
) -> Spectrum:
    """The leading `eigenvalues` of the transfer matrix D(u). By default u is λ/3."""
    with Call(options) as call:
        answer = _core.transfer(at(sector, N=N, u=u) | call.keywords, call)
    return Spectrum(answer)
