"""Link states, and the operators on them."""

import numbers
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, overload

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array
from scipy.sparse.linalg import LinearOperator

from . import _core
from ._calls import Call
from ._keywords import Angle, FileName, keywords
from ._options import Couplings, Hardware, MatrixOptions, OperatorOptions
from ._record import Record
from ._sector import Sector, at
from .errors import _refusal
from .results import Floats, States

if TYPE_CHECKING:
    import pandas as pd
    from typing_extensions import Self, Unpack

    _RealOperator = LinearOperator[np.float64]
else:
    _RealOperator = LinearOperator

_LARGEST_COUPLING = 1e10  # so that a sum of a hundred such is within the library's limit


def states(sector: Sector, N: int, *, limit: int | None = None, first: int = 0) -> States:
    """The link states on N nodes, in the order that every vector and matrix has.

    Args:
        sector: Its seam and its defects decide the states. Its angles play no part.
        N: The number of bulk nodes.
        limit: At most so many states. The default is all of them.
        first: The rank of the first one, counted from 0.

    Example:
        >>> basis = rg.states(rg.Sector("0.6pi"), 4)
        >>> basis.words.tolist()
        [3, 5, 6, 9, 10, 12]
        >>> basis.patterns.tolist()
        ['(())', '()()', 'bb()', '()bb', 'b()b', 'bbbb']
    """
    return States(at(sector, N=N, limit=limit, first=first))


def matrix(
    sector: Sector,
    N: int,
    operator: str = "H",
    *,
    max_memory: int | str | None = None,
    quiet: bool = False,
    **options: "Unpack[MatrixOptions]",
) -> "csc_array[np.float64]":
    """An operator on link states, as a SciPy sparse array. Column j is the image of state j.

    Args:
        sector: The model and its boundary.
        N: The number of bulk nodes.
        operator: "H", "F", "f0", a generator such as "e3", or a Virasoro mode such as "L-2".
        max_memory: A limit in bytes, or a text such as "8G".
        quiet: Show no progress bar.
        **options: For H, the `Couplings`; or `engine="spin"` for its symmetric spin form.

    Example:
        >>> e1 = rg.matrix(rg.Sector("pi/3"), 6, "e1").toarray()
        >>> np.allclose(e1 @ e1, e1)  # a closed loop weighs 2 cos λ = 1
        True
    """
    with Call({"quiet": quiet}) as call:
        given = at(sector, N=N, operator=operator, max_memory=max_memory)
        return _stored(given | Call(options, MatrixOptions).keywords, call)


def _stored(given: "_core.Keywords", call: Call) -> "csc_array[np.float64]":
    values, rows, starts = _core.matrix(given, call)
    return csc_array((values, rows, starts), shape=(len(starts) - 1,) * 2, copy=False)


class Operator(_RealOperator):
    """An operator on link states that stores no matrix. It is a SciPy `LinearOperator`.

    `a @ x` applies it, and `a.T` is its transpose. Sums and real multiples of H and the
    generators are again one `Operator`, which is as quick as H.

    Args:
        sector: The model and its boundary.
        N: The number of bulk nodes.
        operator: "H", "F", "f0", a generator such as "e3", a Virasoro mode such as "L-2", or "D".
        u: The spectral parameter of the transfer matrix "D". The default is that of `transfer`.
        **options: `backend`, `device`, `threads` and `max_memory`, as in `Options`. For H also the
            `Couplings`, or `engine="spin"` for its symmetric spin form.

    Example:
        >>> sector = rg.Sector("pi/3", xi=0)
        >>> levels = rg.spectrum(sector, 8, vectors="both")
        >>> bond = levels.left.T @ rg.Operator(sector, 8, "e3") @ levels.right
        >>> bond.round(9).tolist()
        [[1.0]]
    """

    sector: Sector
    """The sector that it was made for."""
    N: int
    """The number of bulk nodes."""
    operator: str
    """Its name. A sum is "H", with couplings of its own."""
    u: Angle | None
    """The spectral parameter, as it was given."""

    def __init__(
        self,
        sector: Sector,
        N: int,
        operator: str = "H",
        *,
        u: Angle | None = None,
        **options: "Unpack[OperatorOptions]",
    ) -> None:
        with Call(options, OperatorOptions) as call:
            given = at(sector, N=N, operator=operator, u=u) | call.keywords
            self._kernel = _core.Operator(given, call)
        super().__init__(np.float64, (self._kernel.dimension,) * 2)  # type: ignore[call-arg]
        self.sector = sector
        self.N = N
        self.operator = operator
        self.u = u
        self._is_transposed = False
        self._given = given
        if couplings := _core.couplings(given):  # these outlast any file that they came from
            self._couplings = np.array(couplings)
            self._given = given | self._keywords_of(self._couplings) if "bonds" in given else given

    _couplings: Floats | None = None  # h_L, the bonds and h, at which H is this operator

    @cached_property
    def _kernel(self) -> _core.Operator:
        """A sum or a pickle gets its tables only when it is first applied."""
        with Call({}) as call:
            return _core.Operator(self._given, call)

    def __getstate__(self) -> dict[str, Any]:
        """Without SciPy's array namespace too, which is a module."""
        return {name: value for name, value in vars(self).items() if name not in ("_kernel", "_xp")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        super().__init__(np.float64, self.shape)  # type: ignore[call-arg]

    @staticmethod
    def _keywords_of(couplings: Floats) -> "_core.Keywords":
        left, *bonds, right = couplings
        return keywords(
            Couplings(bonds=bonds or None, edge_coupling=right, left_edge_coupling=left)
        )

    def _with(self, couplings: Floats) -> "Operator":
        other = object.__new__(Operator)
        other.__setstate__(self.__getstate__() | {"operator": "H", "_couplings": couplings})
        other._given = self._given | {"operator": b"H"} | self._keywords_of(couplings)
        return other

    def _multiple(self, factor: object) -> "Operator | None":
        if self._couplings is None or not isinstance(factor, numbers.Real):
            return None
        couplings = self._couplings * float(factor)
        return self._with(couplings) if np.all(abs(couplings) <= _LARGEST_COUPLING) else None

    def _space(self) -> tuple[object, ...]:
        hardware = [self._given.get(name.replace("_", "-")) for name in Hardware.__annotations__]
        return self.sector, self.shape, self.N, self._is_transposed, hardware

    # Whatever is no sum of generators on one space is left to SciPy, which applies each part.

    def __add__(self, x: Any) -> Any:  # noqa: ANN401
        is_alike = isinstance(x, Operator) and self._space() == x._space()
        if is_alike and self._couplings is not None and x._couplings is not None:
            return self._with(self._couplings + x._couplings)
        return super().__add__(x)

    def __radd__(self, x: object) -> "Self":
        return self if isinstance(x, int) and x == 0 else NotImplemented  # as `sum` begins

    def __mul__(self, x: Any) -> Any:  # noqa: ANN401
        return self._multiple(x) or super().__mul__(x)

    def __rmul__(self, x: Any) -> Any:  # noqa: ANN401
        return self._multiple(x) or super().__rmul__(x)

    def __truediv__(self, x: Any) -> Any:  # noqa: ANN401
        return self * (1 / x) if isinstance(x, numbers.Real) else super().__truediv__(x)

    def __neg__(self) -> Any:  # noqa: ANN401
        return self * -1

    def to_sparse(self) -> "csc_array[np.float64] | csr_array[np.float64]":
        """The same operator as a stored matrix. The transfer matrix is not sparse, and has none.

        Example:
            >>> rg.Hamiltonian(rg.Sector("0.6pi"), 6).to_sparse().shape
            (20, 20)
        """
        with Call({}) as call:
            stored = _stored(self._given, call)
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
    """The `Operator` H. It is not symmetric, so it needs SciPy's `eigs`; `eigsh` is silently wrong.

    With `engine="spin"` it is the spin form, which has the same levels and is symmetric.

    Example:
        >>> from scipy.sparse.linalg import eigs
        >>> h = rg.Hamiltonian(rg.Sector("pi/3", xi=0), 10)
        >>> eigs(h, k=1, which="SR")[0].real.round(9).tolist()
        [-10.0]
    """

    def __init__(self, sector: Sector, N: int, **options: "Unpack[OperatorOptions]") -> None:
        super().__init__(sector, N, "H", **options)


class SpinForm(NamedTuple):
    """A symmetric chain of occupations n_j that has the spectrum of H.

    Its Hamiltonian is the following, on the states with Σ_j n_j = `ones`::

        Σ_j [n_j ≠ n_{j+1}] (wall_energy − swap_j) + first_field · n_1 + last_field · n_N

    Example:
        >>> N, ones, wall_energy, first_field, last_field = rg.spin_form(rg.Sector("pi/3"), 10)
        >>> round(wall_energy, 12)
        -0.5
    """

    N: int
    """The number of sites."""
    ones: int
    """How many of them are occupied."""
    wall_energy: float
    """The energy of two unequal neighbours."""
    first_field: float
    """The energy of an occupied first site."""
    last_field: float
    """The energy of an occupied last site."""

    def to_frame(self) -> "pd.DataFrame":
        """The couplings as a pandas table of one row.

        Example:
            >>> rg.spin_form(rg.Sector("pi/3"), 10).to_frame()[["N", "ones", "wall_energy"]]
                N  ones  wall_energy
            0  10     5         -0.5
        """
        return Record(self._asdict()).to_frame()

    @overload
    def to_json(self, path: None = None) -> str: ...
    @overload
    def to_json(self, path: FileName) -> None: ...
    def to_json(self, path: FileName | None = None) -> str | None:
        """The couplings as a JSON object. It is returned as a text, or written to the file `path`.

        Example:
            >>> rg.spin_form(rg.Sector("pi/3"), 10).to_json("chain.json")
        """
        return Record(self._asdict()).to_json(path)


def spin_form(sector: Sector, N: int) -> SpinForm:
    """The couplings of the spin form, at any size. They let other solvers work on this model.

    Example:
        >>> rg.spin_form(rg.Sector("0.6pi", w=3, d=1), 100).ones
        51
    """
    return SpinForm(*_core.spin_form(at(sector, N=N)))
