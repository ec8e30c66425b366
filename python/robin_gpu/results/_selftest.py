"""The outcome of the self-test."""

from typing import ClassVar

from .. import _core
from .._calls import warn
from .._record import Record, Tabulated


class Check(Record):
    """One comparison of the self-test."""

    name: str
    """What was compared."""
    difference: float
    """How far apart the two results are."""
    allowed: float
    """How far apart they may be."""
    passed: bool
    """Whether they are close enough."""
    failure: str
    """The error that the check ran into, if any."""


class Selftest(Tabulated):
    """The outcome of `selftest`. Its table has a row for each check."""

    _parts: ClassVar = {"checks": Check}

    backend: str
    """What was tested: "cpu" or "cuda"."""
    hardware: str
    """The name of that hardware."""
    compiler: str
    """The compiler that built the library."""
    cuda: str
    """The version of CUDA that it was built with, if any."""
    checks: list[Check]
    """Every comparison."""
    passed: bool
    """Whether all of them have passed."""

    def __init__(self, answer: _core.Answer) -> None:
        super().__init__(answer)
        if not self.passed:
            warn(["the self-test has failed, so do not trust results from this back end"])
