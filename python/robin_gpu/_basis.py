"""The library's flat eigenbasis as matrices."""

from typing import Any, NamedTuple

from numpy.typing import NDArray

Numbers = NDArray[Any]
"""Doubles, or complex ones if some level is."""


class Basis(NamedTuple):
    """A side that was not asked for is None."""

    block: Numbers
    left: Numbers | None
    right: Numbers | None

    @classmethod
    def from_flat(cls, block: Numbers, left: Numbers, right: Numbers) -> "Basis | None":
        """The matrices share the memory of the arrays. None if those are empty."""
        columns = round(block.size**0.5)
        if columns == 0:
            return None
        is_complex = block.imag.any()

        def matrix(flat: Numbers) -> Numbers | None:
            numbers = flat.view(complex) if is_complex else flat
            return numbers.reshape(columns, -1).T if flat.size > 0 else None

        square = block.reshape(columns, columns).T
        return cls(square if is_complex else square.real.copy(), matrix(left), matrix(right))
