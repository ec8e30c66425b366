"""What robin_gpu raises and warns of. Each message names the cause and a remedy."""


class Error(Exception):
    """The base of all the others."""

    parameter: str | None = None
    """The keyword that is at fault, if a single one is."""
    remedy: str = ""
    """The part of the message that says what to do."""


class InvalidInput(Error, ValueError):
    """An argument or an input file is not acceptable."""


class OutOfMemory(Error, MemoryError):
    """The job does not fit in the memory allowed, on the host or on the device."""


class DeviceUnavailable(Error, RuntimeError):
    """The GPU that was asked for cannot be used."""


class RobinWarning(UserWarning):
    """Some number in a result is unconverged, unresolved, or has fewer digits than usual."""


def _refusal(parameter: str, cause: str, remedy: str) -> InvalidInput:
    """An error of this package's own, in the form that the library's errors have."""
    error = InvalidInput(f"{cause}; {remedy}")
    error.parameter, error.remedy = parameter, remedy
    return error
