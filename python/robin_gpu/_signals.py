"""Lets a scheduler's signal save a solve before it ends the program."""

import contextlib
import signal
import threading
from collections.abc import Iterator
from typing import NoReturn

_STOP_SIGNALS = (signal.SIGTERM, signal.SIGHUP, signal.SIGUSR1, signal.SIGUSR2, signal.SIGXCPU)
_STOPPED = 3  # the command's exit status


def _exit(*_: object) -> NoReturn:
    raise SystemExit(_STOPPED)


@contextlib.contextmanager
def exiting_on_signals() -> Iterator[None]:
    """A job saves its work before it passes on what a handler raises, as it does for Ctrl-C.

    Signals that the program handles or ignores are left alone. Only the main thread can set any.
    """
    is_main = threading.current_thread() is threading.main_thread()
    taken = [stop for stop in _STOP_SIGNALS if is_main and signal.getsignal(stop) == signal.SIG_DFL]
    for stop in taken:
        signal.signal(stop, _exit)
    try:
        yield
    finally:
        for stop in taken:
            signal.signal(stop, signal.SIG_DFL)
