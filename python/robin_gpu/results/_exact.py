"""What theory gives in closed form."""

from typing import ClassVar, Literal

from .._record import Record, Result, Tabulated
from ._common import Counts


class Energies(Result):
    """The exact terms of E(N) = N · bulk + boundary + O(1/N)."""

    bulk: float
    """The energy of each node."""
    kac: float
    """The energy of the left edge."""
    robin: float
    """The energy of the right edge, with its seam."""
    left_robin: float | None = None
    """What a second Robin edge adds to `kac`."""
    boundary: float
    """The sum over the edges."""
    log_kappa_bulk: float | None = None
    """With `u`, minus the free energy of each face."""
    log_kappa_kac: float | None = None
    """With `u`, minus the free energy of the left edge."""
    log_kappa_robin: float | None = None
    """With `u`, minus the free energy of the right edge."""


class KacEntry(Record):
    """One weight of a Kac table, and the sector that has it."""

    r: float
    """The first Kac label. It is an `int` unless it is a half."""
    s: float
    """The second Kac label, likewise."""
    weight: float
    """The conformal weight."""
    exact: str
    """The same, as `fractions.Fraction` reads it."""
    w: int
    """The width of that sector's seam."""
    d: int
    """Its number of defects."""
    parity: Literal["even", "odd", "both"]
    """The parity of its sizes."""
    N: int
    """The size that `finitized` is for."""
    finitized: Counts
    """The numbers of levels at k = 0, 1, … on N nodes."""
    character: Counts
    """The same for an infinite chain."""
    xi: float | None = None
    """The sector's boundary field, if a label is a half."""
    alpha: float | None = None
    """Its α, likewise."""


class KacTable(Tabulated):
    """A model's Kac table, for a Robin or a Kac boundary. Its table has a row for each entry."""

    _parts: ClassVar = {"entries": KacEntry}

    model: Counts
    """The pair (p, p′)."""
    central_charge: float
    """The central charge c."""
    central_charge_exact: str
    """The same, as `fractions.Fraction` reads it."""
    verma: Counts
    """The numbers of levels of a Verma module at k = 0, 1, …"""
    entries: list[KacEntry]
    """The weights, row by row."""


class MinimalCharacter(Record):
    """The character q^(weight − central_charge/24) · series of the minimal model M(m, m′)."""

    m: int
    """The smaller label of the model."""
    m_prime: int
    """The larger one."""
    r: int
    """The first Kac label."""
    s: int
    """The second Kac label."""
    central_charge: float
    """The central charge c."""
    weight: float
    """The conformal weight."""
    series: Counts
    """The coefficients of q⁰, q¹, …"""


class LogarithmicLimit(Tabulated):
    """A character, and minimal models that tend to it. Its table has a row for each of those."""

    _parts: ClassVar = {"sequence": MinimalCharacter}

    model: Counts
    """The pair (p, p′) of the limit."""
    central_charge: float
    """Its central charge."""
    weight: float
    """Its conformal weight."""
    exact: str
    """The same, as `fractions.Fraction` reads it."""
    series: Counts
    """Its coefficients of q⁰, q¹, …"""
    sequence: list[MinimalCharacter]
    """The minimal models."""
