"""What the calls return. The attributes are the keys of the command line's JSON.

Every result, and every part of one, has `to_frame` and `to_json`.
"""

from .._record import Record, Result, Tabulated
from ._common import Counts, Floats, Forecast, Solved, Verification
from ._couplings import Coupling, CouplingSize
from ._exact import Energies, KacEntry, KacTable, LogarithmicLimit, MinimalCharacter
from ._levels import (
    Cell,
    Connectivity,
    DefectSector,
    Eigenvectors,
    Expectations,
    Generators,
    RepeatedLevel,
    Shares,
    Size,
    Spectrum,
)
from ._scans import Scan, ScanSummary
from ._selftest import Check, Selftest
from ._sequences import Character, Level, PredictedTower, Sequence, Tower, Weights
from ._states import LinkState, States

__all__ = [
    "Cell",
    "Character",
    "Check",
    "Connectivity",
    "Counts",
    "Coupling",
    "CouplingSize",
    "DefectSector",
    "Eigenvectors",
    "Energies",
    "Expectations",
    "Floats",
    "Forecast",
    "Generators",
    "KacEntry",
    "KacTable",
    "Level",
    "LinkState",
    "LogarithmicLimit",
    "MinimalCharacter",
    "PredictedTower",
    "Record",
    "RepeatedLevel",
    "Result",
    "Scan",
    "ScanSummary",
    "Selftest",
    "Sequence",
    "Shares",
    "Size",
    "Solved",
    "Spectrum",
    "States",
    "Tabulated",
    "Tower",
    "Verification",
    "Weights",
]
