"""What a call from Python costs, beside NumPy where it has an answer (docs/performance.md)."""

import functools
import statistics
import time
from collections.abc import Callable

import numpy as np

import robin_gpu as rg


def median_seconds(call: Callable[[], object], runs: int) -> float:
    """Of the time on the clock."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def main() -> None:
    """Prints a line for each call. Set OPENBLAS_NUM_THREADS=1, so that NumPy has one thread too."""
    sector = rg.Sector("0.6pi", w=3, d=1)
    h = rg.Hamiltonian(sector, 24)
    x = np.ones(h.shape[0])
    dense = rg.matrix(sector, 12).toarray()
    calls: list[tuple[str, Callable[[], object], int]] = [
        ("h @ x at N = 24", functools.partial(h.matvec, x), 21),
        ("h.T @ x at N = 24", functools.partial(h.T.matvec, x), 21),
        ("the words at N = 22", lambda: rg.states(sector, 22).words, 21),
        ("np.arange of as many", lambda: np.arange(646646), 21),
        ("their patterns", lambda: rg.states(sector, 22).patterns, 3),
        ("200 levels at N = 12", lambda: rg.spectrum(sector, 12, levels=200, threads=1), 3),
        ("np.linalg.eig of that matrix", lambda: np.linalg.eig(dense), 3),
    ]
    for name, call, runs in calls:
        print(f"{name:30}{1e3 * median_seconds(call, runs):10.1f} ms")


if __name__ == "__main__":
    main()
