"""Link states, and the operators on them."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array
from scipy.sparse.linalg import LinearOperator

from . import _core
from ._calls import Call, Hardware
from ._keywords import Angle
from ._sector import Sector, at
from .errors import _refusal
from .results import Floats, States

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

    _RealOperator = LinearOperator[np.float64]
else:
    _RealOperator = LinearOperator


def states(sector: Sector, N: int, *, limit: int | None = None, first: int = 0) -> States:
    """The link states on N nodes, from the rank `first` on, and at most a million."""
    return States(_core.states(at(sector, N=N, limit=limit, first=first)))


def matrix(
    sector: Sector,
    N: int,
    operator: str = "H",
    *,
    max_memory: int | str | None = None,
    quiet: bool = False,
) -> "csc_array[np.float64]":
    """H, F, f0, a generator such as "e3" or a Virasoro mode such as "L-2", as a sparse matrix.

    Column j is the image of state j.
    """
    given = at(sector, N=N, operator=operator, max_memory=max_memory)
    with Call({"quiet": quiet}) as call:
        values, rows, starts = _core.matrix(given, call)
    return csc_array((values, rows, starts), shape=(len(starts) - 1,) * 2, copy=False)


class Operator(_RealOperator):
    """An operator on the link states of N nodes, with no stored matrix, for SciPy or `a @ x`.

    operator: "H", "F", "f0", a generator such as "e3", a Virasoro mode such as "L-2", or "D".
    u: the spectral parameter of the transfer matrix "D" (λ/3).

    `a.T` is its transpose. It takes `backend`, `device`, `threads` and `max_memory`.
    """

    def __init__(
        self,
        sector: Sector,
        N: int,
        operator: str = "H",
        *,
        u: Angle | None = None,
        **hardware: "Unpack[Hardware]",
    ) -> None:
        with Call(hardware, Hardware) as call:
            given = at(sector, N=N, operator=operator, u=u)
            self._kernel = _core.Operator(given | call.keywords, call)
        super().__init__(np.float64, (self._kernel.dimension,) * 2)  # type: ignore[call-arg]
        self._hardware = hardware
        self.sector = sector
        self.N = N
        self.operator = operator
        self.u = u
        self._is_transposed = False

    def __reduce__(self) -> tuple[object, ...]:
        """It is pickled as its parameters, and built anew."""
        name = None if isinstance(self, Hamiltonian) else self.operator
        return _rebuild, (self.sector, self.N, self._hardware, self._is_transposed, name, self.u)

    def to_sparse(self) -> "csc_array[np.float64] | csr_array[np.float64]":
        """The same matrix, stored. The transfer matrix is not sparse, and has none."""
        stored = matrix(self.sector, self.N, self.operator)
        return stored.T if self._is_transposed else stored

    def _apply(self, x: NDArray[Any], y: Floats) -> None:
        self._kernel.apply(np.require(x, np.float64, ["C", "A"]), y, self._is_transposed)

    def _matvec(self, x: NDArray[Any]) -> NDArray[Any]:
        x = np.asarray(x)
        return self._matmat(x if x.shape == (self.shape[1], 1) else x[..., np.newaxis])[..., 0]

    def _matmat(self, x: NDArray[Any]) -> NDArray[Any]:
        if x.dtype.kind == "c":
            return np.asarray(self._matmat(x.real) + 1j * self._matmat(x.imag))
        if x.dtype.kind not in "fiub":
            raise _refusal("x", f"the vector has the dtype {x.dtype}", "it must hold numbers")
        vectors = np.asarray(x).swapaxes(-1, -2)  # SciPy puts the axes of a batch first
        images = np.empty(vectors.shape)
        for index in np.ndindex(vectors.shape[:-1]):
            self._apply(vectors[index], images[index])
        return images.swapaxes(-1, -2)

    def _transpose(self) -> "Self":
        other = object.__new__(type(self))
        vars(other).update(vars(self))  # so that both share the kernel
        other._is_transposed = not self._is_transposed
        return other

    _adjoint = _transpose


class Hamiltonian(Operator):
    """The `Operator` H. It is not symmetric, so it needs SciPy's `eigs` and not `eigsh`."""

    def __init__(self, sector: Sector, N: int, **hardware: "Unpack[Hardware]") -> None:
        super().__init__(sector, N, "H", **hardware)


def _rebuild(
    sector: Sector,
    N: int,
    hardware: Hardware,
    is_transposed: bool,
    name: str | None = None,
    u: Angle | None = None,
) -> Operator:
    a = Operator(sector, N, name, u=u, **hardware) if name else Hamiltonian(sector, N, **hardware)
    return a._transpose() if is_transposed else a


class SpinForm(NamedTuple):
    """A symmetric chain of occupations n_j with the spectrum of H:

    Σ_j [n_j ≠ n_{j+1}] (wall_energy − swap_j) + first_field · n_1 + last_field · n_N,

    on the states with Σ_j n_j = `ones`.
    """

    N: int
    ones: int
    wall_energy: float
    first_field: float
    last_field: float


def spin_form(sector: Sector, N: int) -> SpinForm:
    """The couplings of the spin form at any size, for other solvers."""
    return SpinForm(*_core.spin_form(at(sector, N=N)))
