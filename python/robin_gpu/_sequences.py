"""Conformal weights, towers and characters, from sequences of sizes."""

import itertools
from collections.abc import Iterable, Mapping, Set, Sized
from typing import TYPE_CHECKING, Literal

import numpy as np

from . import _core
from ._keywords import Angle, Integers
from ._options import Options
from ._sector import Sector, at
from ._solving import solved
from .errors import _refusal
from .results import Floats, Sequence, Weights

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack


_MOST_NUMBERS = 100_000
_ROUNDING = 1e-12  # relative; `eigs` leaves imaginary parts of about this size on real levels


def weights(
    sector: Sector,
    *,
    parity: Literal["even", "odd", "both"] = "both",
    max_n: int | None = None,
    N: Integers | None = None,
    verify: bool = False,
    **options: "Unpack[Options]",
) -> Weights:
    """Finds the lowest energies at each size, and extrapolates them to conformal weights.

    Even and odd sizes have different limits, so the result is a list with a `Sequence` for each.

    Args:
        sector: The model and its boundary.
        parity: Which sizes to solve.
        max_n: The largest size. The default is about 24. With the Bethe engine it is 2048, or 256
            for several levels.
        N: A list of sizes, in place of `max_n`.
        verify: Repeat each solve with an independent engine.
        **options: See `Options`. With `levels`, each sequence has a tower and its `character`.

    Example:
        >>> even, odd = rg.weights(rg.Sector("0.6pi", w=3, d=1), max_n=19)
        >>> round(even.levels[0].weight, 4), round(odd.levels[0].weight, 4)
        (-0.125, 1.375)
    """
    given = at(sector, parity=parity, max_n=max_n, N=N, verify=verify)
    return solved(_core.weights, given, options, Weights)


def transfer_weights(
    sector: Sector,
    *,
    u: Angle | None = None,
    parity: Literal["even", "odd", "both"] = "both",
    max_n: int | None = None,
    N: Integers | None = None,
    **options: "Unpack[Options]",
) -> Weights:
    """Does what `weights` does, from the eigenvalues of the transfer matrix D(u).

    It needs either `max_n` or `N`. The spectral parameter `u` is that of `transfer`.

    Example:
        >>> (even,) = rg.transfer_weights(rg.Sector("0.6pi", w=3, d=1), parity="even", max_n=16)
        >>> round(even.levels[0].weight, 3)
        -0.125
    """
    if max_n is None and N is None:
        raise _refusal("max_n", "the sizes are missing", "add for example max_n=16")
    given = at(sector, u=u, parity=parity, max_n=max_n, N=N)
    return solved(_core.transfer_weights, given, options, Weights)


def _real(name: str, values: object) -> Floats:
    try:
        if not isinstance(values, Sized) or len(values) <= _MOST_NUMBERS:
            array = np.atleast_1d(np.asarray(values))
            if array.dtype.kind == "c" and np.all(abs(array.imag) <= _ROUNDING * abs(array.real)):
                array = array.real
            return array.astype(np.float64, casting="same_kind")
    except (TypeError, ValueError):
        pass
    raise _refusal(name, f"{name} are {values!r}", "they must be a short list of real numbers")


def _by_size(name: str, values: object, sizes: Floats) -> list[Floats]:
    count = len(sizes)
    if isinstance(values, Mapping):
        if missing := [f"{size:.0f}" for size in sizes if size not in values]:
            raise _refusal(name, f"{name} lack N = {', '.join(missing)}", "key them by the sizes")
        values = [values[size] for size in sizes]
    if isinstance(values, Set):
        raise _refusal(name, f"{name} are a set, which has no order", "give a list")
    if hasattr(values, "__array__"):  # iterating over a table would give its labels
        values = np.asarray(values)
    if isinstance(values, np.ndarray):
        values = values.tolist()
    if not isinstance(values, Iterable):
        values = [values] * (count if name == "errors" else 1)
    rows = [_real(name, row) for row in itertools.islice(values, count + 1)]
    if len(rows) != count or any(row.ndim != 1 for row in rows):
        raise _refusal(
            name,
            f"{name} do not match the sizes",
            f"give a number, or a list, for each of the {count} sizes",
        )
    return rows


def extrapolate(
    sector: Sector,
    sizes: "ArrayLike",
    energies: "ArrayLike | Iterable[ArrayLike]",
    errors: "ArrayLike | Iterable[ArrayLike]",
    *,
    boundary_energy: float | Literal["fit"] | None = None,
) -> Sequence:
    """Conformal weights from the energies of any solver, such as DMRG.

    Args:
        sector: The model that the energies belong to.
        sizes: Five or more values of N, of one parity.
        energies: For each size the ground state, or a list of the lowest levels with none left out.
            A table has a row for each size, and a dict has the sizes as its keys.
        errors: One for all, one for each size, or one for each energy. If they are too small, so
            are those of the weights.
        boundary_energy: The term of the energies that does not depend on N, or "fit" to take it
            from them. The default is the sector's exact one, which couplings of your own change.

    Example:
        >>> sector, sizes = rg.Sector("0.6pi", w=3, d=1), range(8, 19, 2)
        >>> energies = [rg.spectrum(sector, N).energies[0] for N in sizes]
        >>> round(rg.extrapolate(sector, sizes, energies, errors=1e-12).levels[0].weight, 4)
        -0.125
    """
    nodes = _real("sizes", sizes)
    if nodes.ndim != 1 or not np.all((nodes == np.round(nodes)) & (np.abs(nodes) <= 1e9)):
        raise _refusal("sizes", f"sizes are {sizes!r}", "they must be a list of whole numbers")
    rows = zip(
        nodes,
        _by_size("energies", energies, nodes),
        _by_size("errors", errors, nodes),
        strict=True,
    )
    given = []
    for size, levels, bounds in rows:
        if len(bounds) not in (1, len(levels)):
            raise _refusal(
                "errors",
                f"N = {size:.0f} has {len(levels)} energies and {len(bounds)} errors",
                "give one error, or one for each energy",
            )
        pairs = zip(levels.tolist(), np.resize(bounds, len(levels)).tolist(), strict=True)
        given.append((int(size), list(pairs)))
    return Sequence(_core.extrapolate(at(sector, boundary_energy=boundary_energy), given))
