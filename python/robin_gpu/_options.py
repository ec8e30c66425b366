"""The keywords that several calls share."""

from collections.abc import Callable, Iterable
from typing import Literal, TypedDict

from ._keywords import Angles, Bonds, Integers, Labels


class _Device(TypedDict, total=False):
    backend: Literal["auto", "cpu", "cuda"]
    device: int
    threads: int


class Hardware(_Device, total=False):
    """Where to compute."""

    max_memory: int | str


class SelftestOptions(_Device, total=False):
    """What to test."""

    quiet: bool


class _Solving(Hardware, total=False):
    tol: float
    precision: Literal["auto", "double"]
    seed: int
    time_limit: float | str
    dry_run: bool
    quiet: bool
    verbose: bool
    progress: Callable[[float], object]


class _Wanted(TypedDict, total=False):
    levels: int
    engine: Literal["link", "spin", "bethe"]


class SolverOptions(_Solving, total=False):
    """All the `Options` but those that say which levels to find, and by which engine."""

    ranks: int | None


class Options(_Wanted, SolverOptions, total=False):
    """The keywords of every call that solves. They are the options of the command line.

    Args:
        levels: How many of the lowest levels to find, counted with multiplicity. The default is 1.
        engine: "link" (the default), "spin" or "bethe".
        tol: The accuracy that is wanted of each energy. The default is 1e-12.
        precision: "double" keeps single precision out of the solve. The default is "auto".
        seed: The same seed gives the same digits. The default is 1.
        backend: "cpu", "cuda", or "auto" for a usable GPU and otherwise the CPU.
        device: Which GPU to use, counted from 0.
        threads: How many CPU threads to use. The default is all.
        max_memory: A limit in bytes, or a text such as "8G". The default is what is free.
        time_limit: Seconds, or a text such as "2h". A result that is cut short has `stopped` set.
        dry_run: Solve nothing, and return a `Forecast` in place of the usual result.
        ranks: With `dry_run`, forecast for so many ranks of robin-gpu-mpi.
        quiet: Show no progress bar.
        verbose: Print the solver's decisions on standard error.
        progress: A function that receives the fraction that is done, in place of the bar.

    Example:
        >>> options = rg.Options(levels=3, engine="spin")
        >>> len(rg.spectrum(rg.Sector("0.6pi"), 10, **options).energies)
        3
    """


class Couplings(TypedDict, total=False):
    """Couplings of your own, in H = −h_L f₀ − Σ J_j e_j − h F. They may have any sign.

    Args:
        bonds: The N − 1 couplings J_j. A shorter list that ends in `...` repeats. A `Path`, or a
            text such as "@bonds.csv", names a file with one row or one column.
        edge_coupling: h, in place of the one that ξ gives.
        left_edge_coupling: h_L, if there are two edges.

    Example:
        >>> dimerised = rg.Couplings(bonds=[1, 0.5, ...], edge_coupling=0)
        >>> rg.spectrum(rg.Sector("pi/3"), 8, **dimerised).energies.round(6).tolist()
        [-5.5]
    """

    bonds: Bonds | None
    edge_coupling: float | None
    left_edge_coupling: float | None


class SpectrumOptions(Options, Couplings, total=False):
    """Of a solve at one size."""


class MatrixOptions(Couplings, total=False):
    """Which H it is."""

    engine: Literal["link", "spin"]


class OperatorOptions(MatrixOptions, Hardware, total=False):
    """Which H it is, and where to apply it."""


class Grid(TypedDict, total=False):
    """The keywords that name the points of a `scan`, or choose among them for a `plot`.

    They are those of `Sector`. Most take one value, a list, or a range as a text: "0:3" includes
    its end, and "0.1pi:0.9pi:0.1pi" has a step.

    Args:
        lambda_: Crossing parameters.
        model: Pairs (p, p′), in place of `lambda_`.
        w: Widths of the seam.
        d: Numbers of defects.
        r: Kac labels, in place of `w`.
        s: Kac labels, in place of `d`.
        xi: Boundary fields.
        alpha: Angles that fix the ratio of the weights of loops on the boundary.
        beta1: One such weight, in place of `alpha`. Only a scan takes it.
        beta2: The other such weight.
        left_w: Widths of the seam of a second Robin edge.
        left_xi: Boundary fields of that edge.
        left_alpha: Angles α of that edge.
        beta12: Weights of a loop that touches both edges, for the points without defects.
        left_links: Parities of the links to the left edge, for the points with defects.
        boundary: One of "robin", "kac" and "fused".
        parity: Of the sizes N: "even", "odd" or "both".

    Example:
        >>> grid = rg.Grid(model=[(2, 5), (3, 5)], r="0:2", parity="even")
        >>> rg.scan("grid.db", max_n=8, **grid).points
        6
    """

    lambda_: Angles
    model: tuple[int, int] | str | Iterable[tuple[int, int] | str]
    w: Integers
    d: Integers
    r: Labels
    s: Labels
    xi: Angles
    alpha: Angles
    beta1: float
    beta2: float
    left_w: Integers
    left_xi: Angles
    left_alpha: Angles
    beta12: float | str | Iterable[float]
    left_links: Literal["even", "odd", "both"] | Iterable[Literal["even", "odd"]]
    boundary: Literal["robin", "kac", "fused"]
    parity: Literal["even", "odd", "both"]


class ScanOptions(Grid, _Wanted, _Solving, total=False):
    """A scan divides its work by shards, and so has no `ranks`."""


class PlotOptions(Grid, total=False):
    """Which of the stored points to show."""

    engine: Literal["link", "spin", "bethe"]
    ylim: tuple[float, float] | str
    quiet: bool
