"""An answer's JSON as attributes, and its page as the display."""

import html
import json
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from . import _core
from ._calls import warn


class Displayed:
    """Shows as text in a terminal, and as tables in a notebook."""

    _text: str
    _html: str

    def _show(self, answer: _core.Answer) -> None:
        self._text = answer.text.strip("\n")
        self._html = answer.html
        warn(answer.warnings)

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return self._html


class Record:
    """The keys of a JSON object as attributes, with NumPy arrays for its lists of numbers."""

    _parts: ClassVar[Mapping[str, type["Record"]]] = {}

    def __init__(self, fields: Mapping[str, Any]) -> None:
        for key, value in fields.items():
            setattr(self, key, self._converted(key, value))

    def _converted(self, key: str, value: Any) -> Any:  # noqa: ANN401
        if value is not None and (part := self._parts.get(key)):
            return [part(item) for item in value] if isinstance(value, list) else part(value)
        if isinstance(value, list) and all(isinstance(item, int | float) for item in value):
            return np.array(value)
        return value

    def __repr__(self) -> str:
        fields = ", ".join(f"{key}={value!r}" for key, value in vars(self).items())
        return f"{type(self).__name__}({fields})"

    def _repr_html_(self) -> str:
        rows = (
            f"<tr><th>{key}</th><td>{html.escape(str(value))}</td></tr>"
            for key, value in vars(self).items()
        )
        return f"<table>{''.join(rows)}</table>"


class Result(Displayed, Record):
    """A record that has a page of its own."""

    def __init__(self, answer: _core.Answer) -> None:
        Record.__init__(self, json.loads(answer.json))
        self._show(answer)
