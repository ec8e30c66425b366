"""Conformal weights, towers and characters, from sequences of sizes."""

import itertools
from collections.abc import Iterable, Mapping, Set, Sized
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._calls import Call, Options
from ._keywords import Angle, Integers
from ._sector import Sector, at
from .errors import _refusal
from .results import Floats, Sequence, Weights

if TYPE_CHECKING:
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
    """The lowest energies at each size, extrapolated: a list with a sequence for each parity.

    max_n: the largest size (about 24; with the Bethe engine 2048, or 256 for a tower); or else
    N: a list of sizes.
    verify: repeat each solve with an independent engine.
    options: see `Options`. With `levels`, each sequence has a tower and its `character`.
    """
    given = at(sector, parity=parity, max_n=max_n, N=N, verify=verify)
    with Call(options) as call:
        answer, parts = _core.weights(given | call.keywords, call)
    return Weights(answer, parts)


def transfer_weights(
    sector: Sector,
    *,
    u: Angle | None = None,
    parity: Literal["even", "odd", "both"] = "both",
    max_n: int | None = None,
    N: Integers | None = None,
    **options: "Unpack[Options]",
) -> Weights:
    """As `weights`, from the eigenvalues of D(u). One of `max_n` and `N` is needed."""
    if max_n is None and N is None:
        raise _refusal("max_n", "the sizes are missing", "add for example max_n=16")
    given = at(sector, u=u, parity=parity, max_n=max_n, N=N)
    with Call(options) as call:
        answer, parts = _core.transfer_weights(given | call.keywords, call)
    return Weights(answer, parts)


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
    sizes: ArrayLike,
    energies: ArrayLike | Iterable[ArrayLike],
    errors: ArrayLike | Iterable[ArrayLike],
) -> Sequence:
    """Conformal weights from the energies of any solver, such as DMRG.

    sizes: five or more values of N, of one parity.
    energies: for each size the ground state, or a list of the lowest levels with none left out.
        A table has a row for each size, and a dict has the sizes as its keys.
    errors: one for all, one for each size, or one for each energy. If they are too small, so are
        those of the weights.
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
    return Sequence(_core.extrapolate(at(sector), given))
