"""The logarithmic couplings of Jordan cells."""

from typing import TYPE_CHECKING

from . import _core
from ._keywords import keywords
from ._options import SolverOptions
from ._solving import solved
from .results import Coupling

if TYPE_CHECKING:
    from typing_extensions import Unpack


def coupling(
    model: tuple[int, int] | str,
    s: int,
    *,
    max_n: int | None = None,
    **options: "Unpack[SolverOptions]",
) -> Coupling:
    """Measures the coupling β of the Jordan cell at the weight Δ(1, s) of LM(p, p′).

    Args:
        model: The pair (p, p′).
        s: A Kac label that exceeds p′ and is no multiple of it.
        max_n: The largest size. The default takes up to about a minute.
        **options: See `Options`. The job chooses its own `levels` and `engine`.

    Example:
        >>> percolation = rg.coupling((2, 3), s=5, max_n=18)
        >>> round(percolation.beta, 3), percolation.exact
        (-0.625, '-5/8')
    """
    given = keywords({"model": model, "s": s, "max_n": max_n})
    return solved(_core.coupling, given, options, Coupling, SolverOptions)
