"""What theory gives in closed form."""

from typing import Literal

from . import _core
from ._keywords import Angle, Integers, keywords
from ._sector import Sector, at
from .results import Energies, KacTable, LogarithmicLimit


def energies(sector: Sector, *, u: Angle | None = None) -> Energies:
    """The exact bulk and boundary energies, and with `u` the free energies."""
    return Energies(_core.energies(at(sector, u=u)))


def kac(
    p: int,
    p_prime: int,
    *,
    r: Integers | None = None,
    s: Integers | None = None,
    N: int | None = None,
    order: int | None = None,
    boundary: Literal["robin", "kac"] | None = None,
) -> KacTable:
    """The Kac table of LM(p, p′), by default for r from −5 to 5 and s from 1 to 7.

    N: the size of the finitized characters (12).
    order: the highest power of q in the characters (6).
    boundary: "kac" gives the table with whole labels, which start at 1 ("robin").
    """
    given = {"model": (p, p_prime), "r": r, "s": s, "N": N, "order": order, "boundary": boundary}
    return KacTable(_core.kac(keywords(given)))


def logarithmic_limit(
    p: int, p_prime: int, r: float | str, s: float | str, *, order: int | None = None
) -> LogarithmicLimit:
    """The characters of minimal models on their way to that of LM(p, p′) at the labels (r, s).

    r, s: whole or half-integer, as 1, 1.5 or "3/2".
    order: the highest power of q (20).
    """
    given = {"model": (p, p_prime), "limit_at": (r, s), "order": order}
    return LogarithmicLimit(_core.logarithmic_limit(keywords(given)))
