"""The tables of docs/fusion.md: the first fusion products of two Robin boundaries."""

import itertools
import math
from fractions import Fraction

import robin_gpu as rg
from robin_gpu.results import Sequence

MODELS = [(2, 3), (1, 2)]  # percolation, and dense polymers
SEAMS = [(0, 0), (0, 1), (1, 1)]  # on the left and on the right
DEFECTS = [1, 2]
LEVELS = 8
LARGEST_SIZE = 16  # without defects, which only the link engine serves


def with_error(value: float, error: float) -> str:
    """The error is in brackets, in units of the last digit."""
    decimals = min(6, -math.floor(math.log10(error)))
    return f"{round(value, decimals) + 0:.{decimals}f}({math.ceil(error * 10**decimals)})"


def exact(value: float) -> str:
    return str(Fraction(value).limit_denominator(1000))


def even_weights(sector: rg.Sector, **options: object) -> Sequence:
    return rg.weights(sector, parity="even", quiet=True, **options)[0]


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|")


def print_heading(*names: str) -> None:
    print()
    print_row(*names)
    print_row(*["---"] * len(names))


def with_defects(model: tuple[int, int]) -> list[tuple[int, int, float]]:
    """Returns the seams and the β₁₂ at which each of these sectors is part of one without."""
    print_heading("seams", "d", "left links", "measured Δ", "predicted Δ", "part of β₁₂ =")
    reducible = set()
    for (left_w, w), d, links in itertools.product(SEAMS, DEFECTS, ["even", "odd"]):
        sector = rg.Sector(model=model, left_w=left_w, w=w, d=d, left_links=links)
        sequence = even_weights(sector, engine="bethe", max_n=512)
        lowest, beta12 = sequence.levels[0], round(sequence.reducible_beta12, 12)
        measured = with_error(lowest.weight, lowest.error)
        print_row(f"{left_w}, {w}", d, links, measured, exact(sequence.predicted), exact(beta12))
        reducible.add((left_w, w, beta12))
    return sorted(reducible)


def without_defects(model: tuple[int, int], reducible: list[tuple[int, int, float]]) -> None:
    print_heading("seams", "β₁₂", "measured towers", "cells at levels", "predicted towers")
    for left_w, w, beta12 in reducible:
        sector = rg.Sector(model=model, left_w=left_w, w=w, beta12=beta12)
        sequence = even_weights(sector, levels=LEVELS, max_n=LARGEST_SIZE)
        cells = rg.spectrum(sector, LARGEST_SIZE, levels=LEVELS, quiet=True).jordan
        towers = [
            f"{with_error(one.weight, one.error)}: {one.counts.tolist()}" for one in sequence.towers
        ]
        predicted = [
            f"{exact(one.weights[0])}: {one.counts[:4].tolist()}"
            for one in sequence.predicted_towers
        ]
        print_row(
            f"{left_w}, {w}",
            exact(beta12),
            "; ".join(towers) or "not resolved",
            ", ".join(f"{cell.level}–{cell.level + cell.multiplicity - 1}" for cell in cells)
            or "none",
            "; ".join(predicted),
        )


if __name__ == "__main__":
    for model in MODELS:
        print(f"\nLM{model}")
        without_defects(model, with_defects(model))
