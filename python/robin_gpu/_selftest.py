"""A check of this installation."""

from typing import TYPE_CHECKING

from . import _core
from ._calls import Call
from ._options import SelftestOptions
from .results import Selftest

if TYPE_CHECKING:
    from typing_extensions import Unpack


def selftest(**options: "Unpack[SelftestOptions]") -> Selftest:
    """Checks the kernels and the solvers on this machine. Print the result for a bug report.

    Args:
        **options: `backend`, `device`, `threads` and `quiet`, as in `Options`.

    Example:
        >>> rg.selftest(backend="cpu").passed
        True
    """
    with Call(options, SelftestOptions) as call:
        answer = _core.selftest(call.keywords, call)
    return Selftest(answer)
