"""The levels at one size."""

import contextlib
import functools
from typing import TYPE_CHECKING, Literal

import numpy as np

from . import _core
from ._keywords import Angle, FileName, file_name
from ._options import Options, SpectrumOptions
from ._sector import Sector, at
from ._signals import exiting_on_signals
from ._solving import solved
from .errors import _refusal
from .results import Floats, Forecast, Spectrum

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack


def _start_vector(start: "ArrayLike") -> Floats:
    """One real vector that holds some of each column."""
    try:
        given = np.asarray(start)
    except (TypeError, ValueError):
        given = np.empty(0)
    if given.dtype.kind not in "fciub" or given.ndim not in (1, 2) or given.size == 0:
        raise _refusal(
            "start",
            "start is no vector of numbers",
            "give one, or a matrix with one in each column",
        )
    with np.errstate(all="ignore"):  # the library refuses what is not finite
        columns = given.reshape(len(given), -1)
        if given.ndim == 2 or given.dtype.kind == "c":
            # Dividing each by its largest component also takes its phase away.
            largest = columns[np.abs(columns).argmax(axis=0), np.arange(columns.shape[1])]
            columns = columns / np.where(largest != 0, largest, 1)
            # Both parts of a complex eigenvector lie in the real plane of its pair.
            given = (columns.real + columns.imag).sum(axis=1)
        return np.require(given, np.float64, ["C", "A"])


def spectrum(
    sector: Sector,
    N: int,
    *,
    vectors: Literal["left", "right", "both"] | None = None,
    measure: bool = False,
    connectivity: bool = False,
    verify: bool = False,
    start: "ArrayLike | None" = None,
    checkpoint: FileName | Literal[False] | None = None,
    checkpoint_every: float | str | None = None,
    **options: "Unpack[SpectrumOptions]",
) -> Spectrum:
    """Finds the lowest energies of H on N nodes.

    Args:
        sector: The model and its boundary.
        N: The number of bulk nodes.
        vectors: "right" for Hv = Ev, "left" for vH = Ev, or "both" for pairs of them. With
            `engine="spin"` they are the eigenvectors of the spin form, whose two sides are equal.
        measure: Also give the `expectations` of the generators for each level.
        connectivity: Also give the `connectivity` of each level.
        verify: Repeat the solve with an independent engine.
        start: A guess of the wanted eigenvectors, as one vector or as columns, such as the `right`
            of a nearby sector with the same engine. It is a right vector unless `vectors="left"`.
            A good guess saves steps, and a bad one costs only time.
        checkpoint: A file to go on from. It is also saved on Ctrl-C, and on a scheduler's signal,
            which then ends the program with status 3.
        checkpoint_every: Seconds between saves, or a text such as "1h". The default is "10m".
        **options: See `Options`, and `Couplings` for a chain of your own.

    Example:
        >>> levels = rg.spectrum(rg.Sector("0.6pi", w=3, d=1), 12, levels=2, vectors="right")
        >>> levels.converged, levels.right.shape
        (True, (792, 2))
        >>> nearby = rg.spectrum(rg.Sector("0.601pi", w=3, d=1), 12, levels=2, start=levels.right)
    """
    file = file_name(checkpoint, "checkpoint")
    given = at(
        sector, N=N, vectors=vectors, measure=measure, connectivity=connectivity, verify=verify
    )
    given |= at(sector, checkpoint=file, checkpoint_every=checkpoint_every)
    job = functools.partial(_core.spectrum, start=None if start is None else _start_vector(start))
    with exiting_on_signals() if file else contextlib.nullcontext():
        return solved(job, given, options, Spectrum, SpectrumOptions)


def forecast(
    sector: Sector,
    N: int,
    *,
    vectors: Literal["left", "right", "both"] | None = None,
    measure: bool = False,
    connectivity: bool = False,
    **options: "Unpack[SpectrumOptions]",
) -> Forecast:
    """The memory and the time that `spectrum` would take with the same arguments.

    With `ranks`, it is the forecast for robin-gpu-mpi. Every other call that solves gives its
    forecast with `dry_run=True`.

    Example:
        >>> rg.forecast(rg.Sector("0.6pi", w=3, d=1), 24).dimension
        2496144
    """
    given = at(sector, N=N, vectors=vectors, measure=measure, connectivity=connectivity)
    job = functools.partial(_core.spectrum, start=None)
    return solved(job, given, {**options, "dry_run": True}, Forecast, SpectrumOptions)


def transfer(
    sector: Sector, N: int, *, u: Angle | None = None, **options: "Unpack[Options]"
) -> Spectrum:
    """Finds the leading `eigenvalues` of the transfer matrix D(u).

    Args:
        sector: The model, with one Robin edge.
        N: The number of bulk nodes.
        u: The spectral parameter. The default is λ/3, or λ/4 where D(λ/3) nearly vanishes.
        **options: See `Options`.

    Example:
        >>> len(rg.transfer(rg.Sector("0.6pi", w=3, d=1), 8, u="0.18pi", levels=3).eigenvalues)
        3
    """
    return solved(_core.transfer, at(sector, N=N, u=u), options, Spectrum)
