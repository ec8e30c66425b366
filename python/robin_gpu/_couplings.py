"""The logarithmic couplings of Jordan cells."""

from typing import TYPE_CHECKING

from . import _core
from ._calls import Call, SolverOptions
from ._keywords import keywords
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
    """The coupling β of the Jordan cell at the weight Δ(1, s) of LM(p, p′).

    s: above p′, and no multiple of it.
    max_n: the largest size; the default takes about a minute.
    options: see `Options`. The job chooses its own `levels` and `engine`.
    """
    given = keywords({"model": model, "s": s, "max_n": max_n})
    with Call(options, SolverOptions) as call:
        answer = _core.coupling(given | call.keywords, call)
    return Coupling(answer)
