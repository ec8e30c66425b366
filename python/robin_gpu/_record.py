"""An answer's JSON as attributes, its page as the display, and both as a table or a file."""

import html
import json
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar, overload

import numpy as np

from . import _core
from ._calls import warn
from ._keywords import FileName, text
from ._tables import frame_of, frame_of_table

if TYPE_CHECKING:
    import pandas as pd

Row = dict[str, Any]

_ABOUT_THE_DOCUMENT = {"schema", "version", "command"}


class Exportable:
    """Has a part of the command's JSON."""

    def _document(self) -> object:
        raise NotImplementedError

    @overload
    def to_json(self, path: None = None) -> str: ...
    @overload
    def to_json(self, path: FileName) -> None: ...
    def to_json(self, path: FileName | None = None) -> str | None:
        """This result's part of the command's JSON. Eigenvectors are no part of that.

        Args:
            path: A file to write it to. Without one, it is returned as a text.

        Example:
            >>> import json
            >>> levels = rg.spectrum(rg.Sector("0.6pi"), 8)
            >>> json.loads(levels.to_json())["dimension"]
            70
            >>> levels.to_json("levels.json")
        """
        document = json.dumps(self._document(), indent=2, ensure_ascii=False)
        if path is None:
            return document
        _core.write_file(text(path, "path"), document.encode() + b"\n")
        return None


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


class Typeset:
    """Has the command's LaTeX."""

    _latex: str

    def to_latex(self) -> str:
        """This result as a LaTeX table, as from `--format latex`.

        Example:
            >>> "tabular" in rg.kac(2, 5).to_latex()
            True
        """
        return self._latex


class Record(Exportable):
    """A result, or a part of one. It has the keys of a JSON object as its attributes.

    Lists of numbers become NumPy arrays.
    """

    _parts: ClassVar[Mapping[str, type["Record"]]] = {}

    def __init__(self, fields: Mapping[str, Any]) -> None:
        self._fields = fields
        for key, value in fields.items():
            setattr(self, key, self._converted(key, value))

    def _converted(self, key: str, value: Any) -> Any:  # noqa: ANN401
        if value is not None and (part := self._parts.get(key)):
            return [part(item) for item in value] if isinstance(value, list) else part(value)
        if isinstance(value, list) and all(isinstance(item, int | float | list) for item in value):
            return np.array(value)
        return value

    def _document(self) -> object:
        return self._fields

    def _rows(self) -> list[Row]:
        row = dict(self._fields.get("parameters", {}))
        left_out = _ABOUT_THE_DOCUMENT | {"parameters"}
        return [row | {key: value for key, value in self._fields.items() if key not in left_out}]

    def to_frame(self) -> "pd.DataFrame":
        """This result as a pandas table. It has one row, unless the class says what a row is.

        Example:
            >>> rg.spectrum(rg.Sector("pi/3", xi=0), 4, levels=2).to_frame()[["level", "energy"]]
               level    energy
            0      0 -4.000000
            1      1 -2.618034
        """
        return self._frame()

    def _frame(self) -> "pd.DataFrame":
        return frame_of(self._rows())

    def _attributes(self) -> Row:
        return {key: getattr(self, key) for key in self._fields}

    def __repr__(self) -> str:
        fields = ", ".join(f"{key}={value!r}" for key, value in self._attributes().items())
        return f"{type(self).__name__}({fields})"

    def _repr_html_(self) -> str:
        rows = (
            f"<tr><th>{key}</th><td>{html.escape(str(value))}</td></tr>"
            for key, value in self._attributes().items()
        )
        return f"<table>{''.join(rows)}</table>"


class Result(Displayed, Record):
    """A record that shows as the command's output does."""

    def __init__(self, answer: _core.Answer) -> None:
        Record.__init__(self, json.loads(answer.json))
        self._show(answer)


class Tabulated(Typeset, Result):
    """A result whose table the library has made, as it has the command's CSV."""

    def __init__(self, answer: _core.Answer) -> None:
        super().__init__(answer)
        self._table, self._latex = answer.table, answer.latex

    def _frame(self) -> "pd.DataFrame":
        return frame_of_table(self._table)
