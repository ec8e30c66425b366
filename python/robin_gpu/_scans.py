"""Grids of jobs: running one into a store, reading it, and plotting it."""

from typing import TYPE_CHECKING, Literal

from . import _core
from ._calls import Call
from ._figures import Figure
from ._keywords import FileName, file_name, keywords, text
from ._options import PlotOptions, ScanOptions
from ._signals import exiting_on_signals
from ._solving import solved
from .results import Scan, ScanSummary

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._figures import Axes


def _names(stores: tuple[FileName, ...]) -> list[bytes]:
    return [text(store, "a store's name") for store in stores]


def scan(
    out: FileName | None = None,
    *,
    max_n: int | None = None,
    job: FileName | None = None,
    shard: str | None = None,
    **options: "Unpack[ScanOptions]",
) -> ScanSummary:
    """Runs `weights` at every point of a grid, and keeps the energies in a store.

    Each size is saved as it is finished. So after Ctrl-C or a crash the same call goes on where it
    stopped, and a larger grid or `max_n` solves only what is new.

    Args:
        out: The store, which is an SQLite file. It is made if it does not exist.
        max_n: The largest size, as in `weights`.
        job: A TOML job file. The keywords of this call override its values.
        shard: One share of the grid, as "0/8", or "auto" under Slurm or mpirun.
        **options: The points, as in `Grid`, and how to solve them, as in `Options`.

    Example:
        >>> rg.scan("scan.db", lambda_=["0.35pi", "0.6pi"], w=[0, 1], max_n=14).sequences
        {'ok': 8}
    """
    files = {"out": file_name(out, "out"), "job": file_name(job, "job")}
    given = keywords(files | {"max_n": max_n, "shard": shard})
    with exiting_on_signals():
        return solved(_core.scan, given, options, ScanSummary, ScanOptions)


def read_scan(
    *stores: FileName, table: Literal["weights", "sizes"] = "weights", quiet: bool = False
) -> Scan:
    """Merges the stores of scans, with all their shards, and extrapolates each sequence of sizes.

    Args:
        *stores: Their names, or what `scan` has returned.
        table: "weights" has a row for each weight, and "sizes" one for each level at each size.
        quiet: Show no progress bar.

    Example:
        >>> _ = rg.scan("one.db", lambda_="0.6pi", w=3, d=1, max_n=18)
        >>> rg.read_scan("one.db")["weight"].round(3).tolist()
        [-0.125, 1.375]
        >>> rg.read_scan("one.db", table="sizes").to_frame().query("N == 10").energy.round(6).item()
        -6.461335
    """
    with Call({"quiet": quiet}) as call:
        report = _core.Report(_names(stores), call)
    return Scan(report, keywords({"table": table}))


def plot(
    kind: Literal["weights", "boundary", "convergence", "tower"],
    *stores: FileName,
    against: Literal["xi", "lambda"] | None = None,
    title: str | None = None,
    ax: "Axes | None" = None,
    **options: "Unpack[PlotOptions]",
) -> Figure:
    """Draws a figure from the stores of scans. Weights that are not resolved are left out.

    Args:
        kind: "weights" shows Δ against λ, and "boundary" the boundary energy. "convergence" shows
            Δ(N) against 1/N, and "tower" the excited levels against 1/N.
        *stores: Their names, or what `scan` has returned.
        against: The axis of a boundary plot. The default is "xi" if the scan varies it.
        title: A title in place of the usual one.
        ax: Matplotlib's axes to draw on, or a list with some for each panel.
        **options: The keywords of `Grid`, and `engine`, choose among the stored points. `ylim` is
            the range of the vertical axis, as (low, high). `quiet` hides the progress bar.

    Example:
        >>> store = rg.scan("curve.db", lambda_="0.4pi:0.7pi:0.1pi", r=1, engine="bethe", max_n=32)
        >>> rg.plot("weights", store).save("weights.svg")
    """
    given = keywords({"kind": text(kind, "kind"), "against": against, "title": title})
    with Call(options, PlotOptions) as call:
        panels = _core.plot(given | call.keywords, _names(stores), call)
    return Figure(panels, ax)
