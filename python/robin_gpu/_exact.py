"""What theory gives in closed form."""

from typing import Literal

from . import _core
from ._keywords import Angle, Labels, keywords
from ._sector import Sector, at
from .results import Energies, KacTable, LogarithmicLimit


def energies(sector: Sector, *, u: Angle | None = None) -> Energies:
    """The exact bulk and boundary energies.

    Args:
        sector: The model and its boundary.
        u: A spectral parameter, which adds the free energies of the transfer matrix D(u).

    Example:
        >>> round(rg.energies(rg.Sector("pi/3")).bulk, 12)
        -1.0
    """
    return Energies(_core.energies(at(sector, u=u)))


def kac(
    p: int,
    p_prime: int,
    *,
    r: Labels | None = None,
    s: Labels | None = None,
    N: int | None = None,
    order: int | None = None,
    boundary: Literal["robin", "kac"] | None = None,
) -> KacTable:
    """The Kac table of LM(p, p′), with the sector and the character of each entry.

    Args:
        p: The smaller label of the model.
        p_prime: The larger one.
        r: The columns of the table, whole or halves. The default is from −5 to 5.
        s: Its rows. The default is from 1 to 7.
        N: The size of the finitized characters. The default is 12.
        order: The highest power of q in the characters. The default is 6.
        boundary: "kac" gives the table with whole labels, which start at 1.

    Example:
        >>> [entry.exact for entry in rg.kac(2, 3, r=1, s="1:5", boundary="kac").entries]
        ['0', '0', '1/3', '1', '2']
    """
    given = {"model": (p, p_prime), "r": r, "s": s, "N": N, "order": order, "boundary": boundary}
    return KacTable(_core.kac(keywords(given)))


def logarithmic_limit(
    p: int, p_prime: int, r: float | str, s: float | str, *, order: int | None = None
) -> LogarithmicLimit:
    """The characters of minimal models on their way to that of LM(p, p′) at the labels (r, s).

    Args:
        p: The smaller label of the model.
        p_prime: The larger one.
        r: A whole or half-integer label, written as 1, 1.5 or "3/2".
        s: Another such label.
        order: The highest power of q. The default is 20.

    Example:
        >>> rg.logarithmic_limit(2, 5, 1, "3/2", order=5).series.tolist()
        [1, 1, 2, 3, 5, 7]
    """
    given = {"model": (p, p_prime), "limit_at": (r, s), "order": order}
    return LogarithmicLimit(_core.kac(keywords(given)))
