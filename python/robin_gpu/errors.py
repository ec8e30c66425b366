"""What robin_gpu raises and warns of. Each message names the cause and a remedy."""

import re


class Error(Exception):
    """The base of all the others."""


class InvalidInput(Error, ValueError):
    """An argument or an input file is not acceptable."""


class OutOfMemory(Error, MemoryError):
    """The job does not fit in the memory allowed, on the host or on the device."""


class DeviceUnavailable(Error, RuntimeError):
    """The GPU that was asked for cannot be used."""


class RobinWarning(UserWarning):
    """Some number in a result is unconverged, unresolved, or has fewer digits than usual."""


_COMMAND_OR_FLAG = re.compile(
    r"`[^`]*`|(?<![\w-])--(?P<name>[A-Za-z][\w-]*)"
    r"(?: (?:(?P<number>-?\d+(?![\w.,]))|(?P<word>link|spin|bethe|auto|cpu|cuda|right)\b))?"
)


def _as_keyword(flag: re.Match[str]) -> str:
    if flag["name"] is None:
        return flag[0]
    name = flag["name"].replace("-", "_")
    if flag["word"]:
        return f'{name}="{flag["word"]}"'
    return f"{name}={flag['number']}" if flag["number"] else name


def _in_python(message: str | bytes) -> str:
    """The library's text, with keywords for its flags."""
    text = message.decode(errors="replace") if isinstance(message, bytes) else message
    return _COMMAND_OR_FLAG.sub(_as_keyword, text)
