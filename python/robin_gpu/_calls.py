"""What every long call has around it: its options, a progress bar, and warnings."""

import logging
import sys
import warnings
from collections.abc import Callable, Iterable, Mapping
from types import FrameType
from typing import TYPE_CHECKING, Any, NoReturn

from ._keywords import keywords
from ._options import Options
from .errors import RobinWarning, _refusal

if TYPE_CHECKING:
    from tqdm import tqdm

_BAR_DELAY = 1.0  # seconds


def warn(messages: Iterable[str]) -> None:
    """In the name of the line that called into this package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__name__", "").startswith("robin_gpu."):
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(message, RobinWarning, stacklevel=level)


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


def _new_bar() -> "tqdm[NoReturn]":
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that a notebook has no widgets
        from tqdm.auto import tqdm

    layout = "{l_bar}{bar}| {elapsed}, {remaining} left"
    return tqdm(total=1, bar_format=layout, leave=False, delay=_BAR_DELAY)


class Call:
    """Listens to one job, as a context manager. Its warnings come once the bar is gone."""

    def __init__(self, options: Mapping[str, Any], known: type = Options) -> None:
        if unknown := sorted(set(options) - set(known.__annotations__)):
            names = ", ".join(known.__annotations__)
            raise TypeError(f"there is no keyword '{unknown[0]}' here; the options are {names}")
        others = dict(options)
        self._callback: Callable[[float], object] | None = others.pop("progress", None)
        if self._callback is not None and not callable(self._callback):
            raise _refusal(
                "progress", "progress must be a function", "to have no bar, give quiet=True"
            )
        self._has_bar = not others.pop("quiet", False) and self._callback is None and _is_watched()
        self._bar: tqdm[NoReturn] | None = None
        self._warnings: list[str] = []
        self.keywords = keywords(others)

    def __enter__(self) -> "Call":
        return self

    def __exit__(self, raised: type[BaseException] | None, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()
        if raised is None:
            warn(self._warnings)

    def progress(self, fraction: float) -> None:
        """Called by the job."""
        if self._callback is not None:
            self._callback(fraction)
        elif self._has_bar:
            if self._bar is None:
                self._bar = _new_bar()
            self._bar.update(fraction - self._bar.n)

    def trace(self, line: str) -> None:
        """Called by the job, with `verbose`."""
        if self._bar is not None:
            self._bar.clear()
        print(line, file=sys.stderr)

    def notify(self, is_warning: bool, message: bytes) -> None:
        """Called by the job. A note, such as why the GPU is not used, goes to the log."""
        if is_warning:
            self._warnings.append(message.decode(errors="replace"))
        else:
            logging.getLogger("robin_gpu").info(message.decode(errors="replace"))
