"""Twelve Bethe levels at N = 64, beside TeNPy's ground state, in one run (docs/performance.md)."""

import statistics
import sys
import time

from tenpy.algorithms import dmrg

import robin_gpu as rg
from robin_gpu.dmrg import SpinModel

NODES = 64
LEVELS = 12
RUNS = 9  # of the Bethe engine, which is too quick to time once
AGREEMENT = 1e-9
DMRG_OPTIONS = {"trunc_params": {"chi_max": 128, "svd_min": 1e-7}, "max_E_err": 1e-11}


def main() -> int:
    """Prints both times, and fails if the ground states differ."""
    sector = rg.Sector("0.6pi", w=3, d=1)
    times = []
    for _ in range(RUNS):
        start = time.perf_counter()
        levels = rg.spectrum(sector, NODES, levels=LEVELS, engine="bethe").energies
        times.append(time.perf_counter() - start)
    bethe_seconds = statistics.median(times)

    model = SpinModel(sector, NODES)
    start = time.perf_counter()
    energy = dmrg.run(model.initial_state(), model, DMRG_OPTIONS)["E"]
    dmrg_seconds = time.perf_counter() - start

    difference = abs(energy - levels[0])
    print(f"{LEVELS} Bethe levels: {bethe_seconds:.3f} s")
    print(
        f"TeNPy's ground state: {dmrg_seconds:.1f} s, {dmrg_seconds / bethe_seconds:.0f} times that"
    )
    print(f"the ground states differ by {difference:.1e}")
    return 0 if difference <= AGREEMENT else 1


if __name__ == "__main__":
    sys.exit(main())
