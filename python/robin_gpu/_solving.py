"""Runs a job of the library, or forecasts it."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar, cast

from . import _core
from ._calls import Call
from ._options import Options
from .results import Forecast

Found = TypeVar("Found")


def solved(
    job: Callable[["_core.Keywords", Call], tuple[Any, ...]],
    given: "_core.Keywords",
    options: Mapping[str, Any],
    result: Callable[..., Found],
    known: type = Options,
) -> Found:
    """The `result` made of all that the job returns; or with `dry_run`, a `Forecast`."""
    with Call(options, known) as call:
        answer, *rest = job(given | call.keywords, call)
    return cast("Found", Forecast(answer)) if answer.is_forecast else result(answer, *rest)
