"""Energies and conformal weights of the logarithmic minimal models with Robin boundary conditions.

>>> import robin_gpu as rg
>>> sector = rg.Sector("0.6pi", w=3, d=1)
>>> round(rg.weights(sector, parity="even", max_n=20)[0].levels[0].weight, 5)
-0.125

Keywords are the names of the command line's options, and results have the keys of its JSON as
attributes. Long calls release the GIL, show a progress bar, and stop on Ctrl-C.
"""

from . import _core
from ._couplings import coupling
from ._exact import energies, kac, logarithmic_limit
from ._figures import Drawing, Figure
from ._levels import forecast, spectrum, transfer
from ._operators import Hamiltonian, Operator, SpinForm, matrix, spin_form, states
from ._options import Couplings, Grid, Options
from ._scans import plot, read_scan, scan
from ._sector import Sector
from ._selftest import selftest
from ._sequences import extrapolate, transfer_weights, weights
from .errors import DeviceUnavailable, Error, InvalidInput, OutOfMemory, RobinWarning
from .results import Scan

__version__: str = _core.version

__all__ = [
    "Couplings",
    "DeviceUnavailable",
    "Drawing",
    "Error",
    "Figure",
    "Grid",
    "Hamiltonian",
    "InvalidInput",
    "Operator",
    "Options",
    "OutOfMemory",
    "RobinWarning",
    "Scan",
    "Sector",
    "SpinForm",
    "coupling",
    "energies",
    "extrapolate",
    "forecast",
    "kac",
    "logarithmic_limit",
    "matrix",
    "plot",
    "read_scan",
    "scan",
    "selftest",
    "spectrum",
    "spin_form",
    "states",
    "transfer",
    "transfer_weights",
    "weights",
]
