"""Figures that show in a notebook. The library decides what they show, and Matplotlib draws it."""

import importlib.util
import io
import json
import os
import re
import textwrap
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from . import _core
from ._keywords import FileName, text
from .errors import _refusal

if TYPE_CHECKING:
    import matplotlib.axes
    import matplotlib.figure

    Axes = matplotlib.axes.Axes | Iterable[matplotlib.axes.Axes]

_Place = Literal["beside", "below", "within"]
_STYLES: list[dict[str, Any]] = [  # in the order of the library's `Series::Style`
    {"linewidth": 1.3},
    {"linewidth": 1, "linestyle": "--"},
    {"fmt": "o", "markersize": 4.5, "capsize": 2, "zorder": 3},
    {"linewidth": 1, "marker": "o", "markersize": 3.5},
]
_INCHES_ALONE = (7.5, 4.8)
_INCHES_OF_A_PANEL = (5.6, 3.9)  # among several
_SHAPE = 0.8  # the height over the width of a panel, in a figure of a given width
_INCHES_OF_A_ROW = 0.16  # of a legend
_MOST_LEGEND_ROWS = 18
_ROWS_WITHIN = 4  # of a legend within the axes, as long as further columns fit
_SMALL_LETTERS_IN_AN_INCH = 18
_HANDLE = 6  # the width of a legend's mark, in letters
_TICKS = 5  # the height of the ticks and the label below the axes, in letters
_DOTS_PER_INCH = 200
_CYCLE = 10  # Matplotlib's own colours
_GOLDEN_SHARE = 0.381966  # further colours step by this much around a map, and so never return


def _format_of(path: FileName, formats: tuple[str, ...]) -> str:
    suffix = os.path.splitext(os.fsdecode(text(path, "path")))[1][1:].lower()
    if suffix in formats:
        return suffix
    endings = " or ".join(f".{one}" for one in formats)
    raise _refusal("path", f"{path!r} names no format of this figure", f"end it in {endings}")


def _colour(number: int) -> Any:  # noqa: ANN401
    import matplotlib

    if number < _CYCLE:
        return f"C{number}"
    return matplotlib.colormaps["turbo"](number * _GOLDEN_SHARE % 1)


def _with_numbered_ids(svg: bytes) -> bytes:
    """Matplotlib draws them at random, unless a setting that all threads share forbids that."""
    for number, name in enumerate(re.findall(rb' id="([a-z][0-9a-f]{10})"', svg)):
        svg = svg.replace(name, b"robin-%d" % number)
    return svg


def _add_greek(axes: "matplotlib.axes.Axes") -> None:
    """Matplotlib's own font supplies each sign that the user's lacks, as cmr10 does λ and −."""
    import matplotlib.text

    for label in axes.findobj(matplotlib.text.Text):
        label.set_fontfamily([*label.get_fontfamily(), "DejaVu Sans"])


def _add_legend(axes: "matplotlib.axes.Axes", place: _Place) -> None:
    handles, labels = axes.get_legend_handles_labels()
    style: dict[str, Any] = {"fontsize": "x-small", "columnspacing": 0.8}
    if place == "beside":
        columns = -(-len(labels) // _MOST_LEGEND_ROWS)
        style = {"fontsize": "small", "loc": "upper left", "bbox_to_anchor": (1, 1)}
    else:
        letters = int(axes.bbox.width / axes.figure.dpi * _SMALL_LETTERS_IN_AN_INCH)
        labels = [textwrap.fill(label, max(letters - _HANDLE, _HANDLE)) for label in labels]
        fitting = letters // (max(map(len, labels)) + _HANDLE)
        columns = max(1, min(-(-len(labels) // _ROWS_WITHIN), fitting))
    if place == "below" and len(labels) > _ROWS_WITHIN:  # so many would hide the points
        style |= {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": _TICKS}
    axes.legend(handles, labels, ncols=columns, frameon="loc" not in style, **style)


def _draw_panel(axes: "matplotlib.axes.Axes", panel: dict[str, Any], legend: _Place) -> None:
    for style, colour, label, *points in (one for one in panel["series"] if len(one) > 3):
        x, y, error = np.array(points, dtype=float).T  # a null becomes NaN, and breaks a curve
        looks = _STYLES[style] | {"color": _colour(colour), "label": label}
        if "fmt" in looks:
            axes.errorbar(x, y, error, **looks)
        else:
            axes.plot(x, y, **looks)
    axes.set_title(panel["title"], fontsize="medium", parse_math=False, wrap=True)
    axes.set(xlabel=panel["labels"][0], ylabel=panel["labels"][1], ylim=panel["range"])
    axes.grid(alpha=0.3)
    if axes.get_legend_handles_labels()[1]:
        _add_legend(axes, legend)
    _add_greek(axes)


class Figure:
    """A plot, from `plot` or `Coupling.plot`. In a notebook it shows by itself.

    It keeps its own numbers, so it does not change when a store does.

    Example:
        >>> figure = rg.coupling((2, 3), s=5, max_n=14).plot()
        >>> figure
        <Figure: The logarithmic coupling of LM(2,3) at s = 5>
    """

    def __init__(self, panels: str, ax: "Axes | None" = None) -> None:
        if importlib.util.find_spec("matplotlib") is None:
            raise ModuleNotFoundError(
                'figures need Matplotlib; install it with `pip install "robin-gpu[plot]"`',
                name="matplotlib",
            )
        self._panels: list[dict[str, Any]] = json.loads(panels)
        if ax is None:
            return
        all_axes = np.array(ax, dtype=object).ravel()
        if len(all_axes) != len(self._panels) or not all(hasattr(a, "errorbar") for a in all_axes):
            cause = f"this figure needs {len(self._panels)} of Matplotlib's axes"
            raise _refusal(
                "ax", cause, "give a list with axes for each panel, or choose fewer points"
            )
        for axes, panel in zip(all_axes, self._panels, strict=True):
            _draw_panel(axes, panel, "within")

    def to_matplotlib(self, width: float | None = None) -> "matplotlib.figure.Figure":
        """A new Matplotlib figure with the same content, for you to change.

        Args:
            width: In inches, such as 3.4 for one column of a journal.

        Example:
            >>> figure = rg.coupling((2, 3), s=5, max_n=14).plot().to_matplotlib()
            >>> _ = figure.axes[0].set_title("Percolation")
            >>> figure.savefig("percolation.pdf")
        """
        import matplotlib.figure

        is_alone = len(self._panels) == 1
        wide, high = _INCHES_ALONE if is_alone else _INCHES_OF_A_PANEL
        columns = 1 if is_alone or (width is not None and width < wide) else 2
        rows = -(-len(self._panels) // columns)
        if width is not None:
            wide, high = width / columns, width / columns * _SHAPE
        legend: _Place = "beside" if is_alone and wide >= _INCHES_ALONE[0] else "below"
        if legend == "below":  # in two columns
            most = max(sum(bool(one[2]) for one in panel["series"]) for panel in self._panels)
            high += most / 2 * _INCHES_OF_A_ROW if most > _ROWS_WITHIN else 0
        figure = matplotlib.figure.Figure((columns * wide, rows * high), layout="constrained")
        for place, panel in enumerate(self._panels, start=1):
            _draw_panel(figure.add_subplot(rows, columns, place), panel, legend)
        return figure

    def save(self, path: FileName) -> None:
        """Writes the figure as SVG, PDF or PNG, as the name's ending says.

        Example:
            >>> rg.coupling((2, 3), s=5, max_n=14).plot().save("beta.png")
        """
        _core.write_file(text(path, "path"), self._drawn(_format_of(path, ("svg", "pdf", "png"))))

    def _drawn(self, kind: str) -> bytes:
        content = io.BytesIO()
        # Without a date and with numbered ids, the same figure always has the same bytes.
        undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
        self.to_matplotlib().savefig(content, format=kind, dpi=_DOTS_PER_INCH, metadata=undated)
        return _with_numbered_ids(content.getvalue()) if kind == "svg" else content.getvalue()

    def _repr_svg_(self) -> str:
        return self._drawn("svg").decode()

    def __repr__(self) -> str:
        return f"<Figure: {'; '.join(panel['title'] for panel in self._panels)}>"


class Drawing:
    """Link states as arcs and lines, from `States.plot`. In a notebook it shows by itself.

    Example:
        >>> rg.states(rg.Sector("0.6pi"), 4).plot()
        <Drawing of link states>
    """

    def __init__(self, svg: str) -> None:
        self._svg = svg

    def save(self, path: FileName) -> None:
        """Writes the drawing to a file whose name ends in .svg.

        Example:
            >>> rg.states(rg.Sector("0.6pi"), 4).plot().save("states.svg")
        """
        _format_of(path, ("svg",))
        _core.write_file(text(path, "path"), self._svg.encode())

    def _repr_svg_(self) -> str:
        return self._svg

    def __repr__(self) -> str:
        return "<Drawing of link states>"
